//! Tells the crates that depend on this one where the shipped certificates are. The kernel holds
//! none of them.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!(
        "cargo::metadata=folder={}/known",
        std::env::var("CARGO_MANIFEST_DIR").unwrap_or_default()
    );
}
