//! What the name of a file says about it.

/// The figures in a name such as `3x3x3_m23_cr58_fv20_cn119_ZT_reduced.json`.
pub(crate) struct CatalogueName {
    pub sides: [usize; 3],
    pub rank: usize,
    pub additions: Option<usize>,
    pub naive_additions: Option<usize>,
}

fn last_part(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

impl CatalogueName {
    pub fn of(path: &str) -> Option<Self> {
        let parts: Vec<&str> = last_part(path).split(['_', '.']).collect();
        let figure = |part: &str, key: &str| part.strip_prefix(key)?.parse::<usize>().ok();
        let sides: Option<Vec<usize>> = parts[0].split('x').map(|side| figure(side, "")).collect();
        Some(Self {
            sides: sides?.try_into().ok()?,
            rank: figure(parts.get(1)?, "m")?,
            additions: parts.iter().find_map(|part| figure(part, "cr")),
            naive_additions: parts.iter().find_map(|part| figure(part, "cn")),
        })
    }
}

/// Whether a file of this name tells of a collection, whatever it may quote.
pub(crate) fn is_documentation(path: &str) -> bool {
    let name = last_part(path).to_ascii_lowercase();
    let stem = name.split(['.', '-', '_']).next().unwrap_or_default();
    let stems = [
        "readme",
        "license",
        "licence",
        "copying",
        "changelog",
        "notice",
        "citation",
        "makefile",
    ];
    stems.contains(&stem)
        || [".html", ".svg", ".bib"]
            .iter()
            .any(|ending| name.ends_with(ending))
}

/// Whether a file of this name is as likely to describe inputs as to be one.
pub(crate) fn is_table_or_page(path: &str) -> bool {
    let endings = [".csv", ".tsv", ".md", ".rst", ".yml", ".yaml", ".toml"];
    endings.iter().any(|ending| path.ends_with(ending))
}
