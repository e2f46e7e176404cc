//! Lists the shipped certificates, so that the atlas is part of the binary.

use std::path::Path;

fn main() -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("certificates/known");
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut paths =
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "json"));
    paths.sort();
    let texts: String = paths.iter().map(|path| format!("include_str!({path:?}),\n")).collect();
    let output = std::env::var_os("OUT_DIR").ok_or_else(|| std::io::Error::other("OUT_DIR is not set"))?;
    std::fs::write(Path::new(&output).join("known.rs"), format!("&[{texts}]"))
}
