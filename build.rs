//! Lists the shipped certificates, so that the atlas is part of the binary.

use std::path::PathBuf;

fn main() -> std::io::Result<()> {
    let variable = |name: &str| {
        std::env::var_os(name)
            .map(PathBuf::from)
            .ok_or_else(|| std::io::Error::other(format!("{name} is not set")))
    };
    let folder = variable("DEP_FEWADDS_KNOWN_FOLDER")?;
    println!("cargo::rustc-env=FEWADDS_KNOWN={}", folder.display());
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut paths = Vec::new();
    for folder in [folder.join("layers"), folder.join("tensors"), folder] {
        for entry in std::fs::read_dir(folder)? {
            paths.push(entry?.path());
        }
    }
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "json"));
    paths.sort();
    let texts: String = paths
        .iter()
        .map(|path| format!("include_str!({path:?}),\n"))
        .collect();
    std::fs::write(variable("OUT_DIR")?.join("known.rs"), format!("&[{texts}]"))
}
