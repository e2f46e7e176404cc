//! The listing as a paper prints it, in an `align*` block that can also be read back.

use fewadds_certificates::Verified;

use super::programs::{parts, title};

const PER_ROW: usize = 3;

pub(super) fn latex(verified: &Verified) -> String {
    let mut rows = Vec::new();
    for (mark, lines) in parts(verified) {
        rows.extend(mark.map(|mark| format!("  & \\text{{{mark}}}")));
        for row in lines.chunks(PER_ROW) {
            rows.push(format!(
                "  {}",
                row.iter()
                    .map(|line| typeset(line) + ",")
                    .collect::<Vec<_>>()
                    .join(" & ")
            ));
        }
    }
    format!(
        "% {}\n% Needs amsmath.\n\\allowdisplaybreaks\n\\begin{{align*}}\n{}\n\\end{{align*}}\n",
        title(verified),
        rows.join(" \\\\\n")
    )
}

fn typeset(line: &str) -> String {
    let word = |word: &str| {
        let (sign, rest) = word.split_at(usize::from(word.starts_with('-')));
        let (letter, index) = rest.split_at(rest.len().min(1));
        match (letter, rest.split_once('/')) {
            ("=", _) => "&=".into(),
            ("*", _) => "\\cdot".into(),
            (_, Some((top, bottom))) => format!("{sign}\\tfrac{{{top}}}{{{bottom}}}"),
            _ if letter.starts_with(char::is_alphabetic) => {
                format!("{sign}{letter}_{{{}}}", index.replace('_', ","))
            }
            _ => word.into(),
        }
    };
    line.split(' ').map(word).collect::<Vec<String>>().join(" ")
}
