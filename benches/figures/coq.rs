//! How long Coq takes to check an export.

use std::process::Command;

use fewadds::command::Export;
use fewadds::options::ExportFormat;

use super::*;

const SHIPPED: [&str; 10] = [
    "winograd-fixed",
    "laderman-fixed",
    "nielsen52-free",
    "laderman-searched-free",
    "laderman-searched-fixed",
    "4x4x4-49-fixed",
    "5x5x5-93-fixed",
    "8x8x8-343-fixed",
    "layers/aes-depth5",
    "tensors/gf2-0x11b-48",
];
const RATIONAL: &str = "plinopt/4x4x4_48_201_L.slp";

fn measure(name: &str, program: &Verified) {
    let folder = tempfile::tempdir().unwrap();
    let export = Export::new(program, ExportFormat::Coq);
    let text = Job::default().run(export).unwrap().text.unwrap();
    std::fs::write(folder.path().join("Scheme.v"), &text).unwrap();
    let mut coqc = Command::new("coqc");
    coqc.arg("Scheme.v").current_dir(folder.path());
    let (status, seconds) = timed(|| coqc.status().unwrap());
    assert!(status.success(), "Coq refuses {name}");
    let bound = match text.rsplit_once(" rival -> ") {
        Some((_, claim)) if text.contains("the_products") => claim.split(' ').next().unwrap(),
        _ => "–",
    };
    let additions = program.counts().additions;
    println!(
        "| {name} | {} | {additions} | {bound} | {seconds:.0} |",
        program.ring()
    );
}

pub fn times() {
    println!(
        "{}",
        head(&["program", "ring", "additions", "bound in Coq", "seconds"])
    );
    for name in SHIPPED {
        measure(
            name,
            &load(exact::known_folder().join(format!("{name}.json")), None),
        );
    }
    measure("4x4x4:48", &load(data(RATIONAL), None));
}
