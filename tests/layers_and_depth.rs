//! The cipher layers, and limits on depth.

use crate::common::*;
use fewadds::program::Ring;

#[test]
fn the_cipher_layers_have_their_published_naive_counts() {
    for (name, xors) in [
        ("@aes", 152),
        ("@anubis", 184),
        ("@khazad", 1232),
        ("@whirlpool", 840),
        ("@groestl", 1112),
    ] {
        assert_eq!(
            (load(name).ring(), load(name).counts().additions),
            (Ring::F2, xors),
            "{name}"
        );
    }
}

#[test]
fn the_shipped_layers_compute_the_built_in_matrices() {
    let shipped = [
        ("aes-depth3", 3, 97),
        ("aes-depth4", 4, 89),
        ("aes-depth5", 5, 89),
        ("aes-depth6", 6, 88),
        ("anubis-depth5", 5, 92),
        ("anubis-depth6", 6, 91),
        ("khazad-depth15", 15, 331),
        ("khazad", 26, 327),
        ("whirlpool", 10, 359),
        ("groestl-depth15", 15, 319),
        ("groestl", 22, 316),
    ];
    for (file, depth, xors) in shipped {
        let program = load(project(&format!("certificates/known/layers/{file}.json")));
        let name = file.split('-').next().unwrap();
        assert_eq!(program.legs(), load(format!("@{name}")).legs(), "{file}");
        assert_eq!(program.counts().additions, xors, "{file}");
        assert!(program.depth() <= depth, "{file}");
    }
}

#[test]
fn the_aes_layer_mixes_the_standard_column() {
    let column = u32::from_le_bytes([0xd4, 0xbf, 0x5d, 0x30]);
    let mixed = [0x04, 0x66, 0x81, 0xe5];
    let bit = |row: &fewadds_certificates::Form| {
        row.terms()
            .iter()
            .fold(0, |sum, term| sum ^ ((column >> term.0) & 1))
    };
    let bits = load("@aes").legs()[0]
        .rows
        .iter()
        .rev()
        .fold(0, |bits, row| (bits << 1) | bit(row));
    assert_eq!(u32::to_le_bytes(bits), mixed);
}

#[test]
fn depth_is_counted_and_a_claim_of_it_is_checked() {
    let sandbox = Sandbox::new();
    sandbox.write("chain.txt", "t = x0 + x1\nu = t + x2\ny0 = u + x3\n");
    sandbox.write("tree.txt", "t = x0 + x1\nu = x2 + x3\ny0 = t + u\n");
    sandbox.write("row.txt", "1 4\n1 1 1 1\n");
    assert_eq!(
        sandbox
            .run("verify chain.txt --matrix row.txt --json")
            .expect(0)
            .json()["depth"],
        3
    );
    sandbox
        .run("verify tree.txt --matrix row.txt --max-depth 2")
        .expect(0);
    sandbox
        .run("verify chain.txt --matrix row.txt --max-depth 2")
        .expect(1);
    sandbox
        .run("optimize chain.txt --matrix row.txt --max-depth 1")
        .expect(2)
        .says("least possible depth is 2");
}

#[test]
fn every_job_keeps_within_a_depth() {
    let sandbox = Sandbox::new();
    for (job, depth, most) in [
        ("optimize @aes --steps 3000000", 3, 101),
        ("optimize @aes --steps 300000", 5, 115),
        ("optimize @winograd --steps 20000", 2, 20),
        ("optimize @laderman --steps 50000", 3, 75),
        ("optimize @nielsen52 --basis free --steps 50000", 4, 75),
        ("search @winograd --steps 5000", 2, 20),
    ] {
        sandbox
            .run(&format!(
                "{job} --max-depth {depth} --threads 1 -o best.json"
            ))
            .expect(0);
        sandbox
            .run(&format!(
                "verify best.json --max-depth {depth} --claim {most}"
            ))
            .expect(0);
        std::fs::remove_file(sandbox.path("best.json")).unwrap();
    }
    sandbox
        .run("sweep @winograd @strassen --max-depth 2 --steps 2000 -o out")
        .expect(0);
    assert!(sandbox.results("out").iter().all(|line| line["depth"] == 2));
}

#[test]
fn a_layer_keeps_its_butterflies_within_a_depth() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .run("optimize @khazad --max-depth 12 --steps 300000 --threads 1 --json")
        .expect(0)
        .json();
    assert!(report["additions"].as_u64().unwrap() <= 435, "{report}");
    assert!(report["depth"].as_u64().unwrap() <= 12, "{report}");
}

#[test]
fn a_run_with_no_limit_ends_by_lowering_the_depth() {
    let sandbox = Sandbox::with_copy_of("fixtures/layers");
    let report = sandbox
        .run("optimize secded.txt --ring f2 --steps 1500000 --threads 1 --json")
        .expect(0)
        .json();
    assert!(report["additions"].as_u64().unwrap() <= 128, "{report}");
    assert!(report["depth"].as_u64().unwrap() <= 14, "{report}");
}

#[test]
fn a_front_has_a_checked_program_for_each_depth() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .run("optimize @aes --front --steps 1000000 --threads 1 -o front --json")
        .expect(0)
        .json();
    let rows = report["front"].as_array().unwrap();
    let counts: Vec<u64> = rows
        .iter()
        .map(|row| row["additions"].as_u64().unwrap())
        .collect();
    assert!(
        counts.len() > 1 && counts.is_sorted_by(|one, next| next <= one),
        "{report}"
    );
    assert!(counts[counts.len() - 1] < counts[counts.len() - 2]);
    assert_eq!(report["additions"], counts[counts.len() - 1]);
    for (depth, row) in (3..).zip(rows) {
        assert_eq!(row["max_depth"], depth);
        let path = row["output"].as_str().unwrap();
        let saved = sandbox.run(&format!("verify {path} --max-depth {depth} --json"));
        assert_eq!(saved.expect(0).json()["additions"], row["additions"]);
    }
    assert!(
        sandbox
            .read("front/front.svg")
            .contains(&format!(">\n{}\n<", counts[0]))
    );

    // A poorer run leaves the better certificates, and shows those.
    let again = sandbox
        .run("optimize @aes --front --steps 1000 -o front --json")
        .expect(0)
        .json();
    assert_eq!(again["front"][0], rows[0]);
}

#[test]
fn a_front_takes_products_and_a_limit_and_refuses_what_it_cannot_do() {
    let sandbox = Sandbox::new();
    let depths = |arguments: &str| {
        let report = sandbox
            .run(&format!(
                "optimize {arguments} --front --steps 100000 --json"
            ))
            .expect(0)
            .json();
        let rows = report["front"].as_array().unwrap().iter();
        rows.map(|row| row["max_depth"].as_u64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(depths("@laderman"), [3, 4]);
    assert_eq!(depths("@laderman --max-depth 3"), [3]);
    assert_eq!(depths("@strassen --basis free")[0], 2);
    sandbox.write("file", "text");
    for (arguments, cause) in [
        ("--max-depth 2", "least possible depth is 3"),
        ("--method exact", "auto or local"),
        ("-o -", "name a folder"),
        ("-o file", "make the folder"),
    ] {
        sandbox
            .run(&format!("optimize @aes --front {arguments}"))
            .expect(2)
            .says(cause);
    }
    assert_eq!(sandbox.read("file"), "text");
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn generated_verilog_applies_the_matrix() {
    let sandbox = Sandbox::new();
    sandbox
        .run("optimize @aes --steps 20000 -o aes.json")
        .expect(0);
    sandbox
        .run("export aes.json --to verilog -o layer.v")
        .expect(0);
    let bench = "module bench; wire [31:0] y; layer tested (32'h305dbfd4, y); initial #1 $display(\"%h\", y); endmodule";
    sandbox.write("bench.v", bench);
    run_tool(&sandbox, "iverilog", "layer.v bench.v -o bench").expect(0);
    run_tool(&sandbox, "vvp", "bench")
        .expect(0)
        .says("e5816604");
    sandbox.run("export @aes --to matrix -o aes.txt").expect(0);
    sandbox.run("verify layer.v --matrix aes.txt").expect(0);
    sandbox.run("export @strassen --to verilog").expect(2);
}
