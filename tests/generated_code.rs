//! Generated code compiles where it is right, and only there.

use crate::common::*;

const STRICT: &str = "-std=c11 -Wall -Wextra -pedantic -Werror";

#[test]
#[ignore = "needs gcc"]
fn a_program_that_divides_does_not_compile_for_integers() {
    let sandbox = Sandbox::new();
    sandbox.write("halves.txt", "[1/2 1; 1 -1]");
    sandbox.run("export @dps48 --to c -o once.c").expect(0);
    sandbox
        .run("schedule halves.txt --steps 10 --to c -o buffers.c")
        .expect(0);
    for file in ["once.c", "buffers.c"] {
        let compile =
            |flags: &str| run_tool(&sandbox, "gcc", &format!("{STRICT} {flags} -c {file}"));
        compile("").expect(0);
        compile("-DFEWADDS_T=float").expect(0);
        compile("-DFEWADDS_T=long -DFEWADDS_SCALE(x,n,d)=((x)*(n)*(1000004/(d)))").expect(0);
        for integer in ["long", "unsigned", "char"] {
            compile(&format!("-DFEWADDS_T={integer}"))
                .expect(1)
                .says("this_program_divides");
        }
    }
}

#[test]
#[ignore = "needs gcc and OpenBLAS"]
fn several_routines_stand_in_one_file() {
    let sandbox = Sandbox::new();
    sandbox.write("sum.txt", "[1 1]");
    sandbox.write("sums.txt", "[1 1 1; 0 1 1]");
    for command in [
        "export sum.txt --ring f2 --to c -o xor.h",
        "export sum.txt --to c -o plus.h",
        "schedule sum.txt --ring f2 --steps 10 --to c -o xors.h",
        "schedule sums.txt --steps 10 --to c -o sums.h",
        "schedule @winograd --steps 10 --to c -o two.h",
        "schedule @nielsen52 --steps 10 --to c -o three.h",
    ] {
        sandbox.run(command).expect(0);
    }
    let mut main = "#define FEWADDS_T int\n#define FEWADDS_CUTOFF 1\n".to_string();
    for name in ["xor", "plus", "xors", "sums"] {
        main +=
            &format!("#undef FEWADDS_NAME\n#define FEWADDS_NAME {name}\n#include \"{name}.h\"\n");
    }
    main += r#"#include "two.h"
        #define FEWADDS_PREFIX three
        #include "three.h"
        int main(void) {
            const int x[3] = {3, 5, 7}, *const in[3] = {x, x + 1, x + 2};
            int y[5], *const out[3] = {y + 2, y + 3, y + 4};
            xor(x, y), plus(x, y + 1), xors(1, in, out), sums(1, in, out + 1);
            const double a[9] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
            double c[9], d[9], work[1000];
            fewadds_dgemm(3, 3, 3, a, 3, a, 3, c, 3, work);
            three_dgemm(3, 3, 3, a, 3, a, 3, d, 3, work);
            return !(y[0] == 6 && y[1] == 8 && y[2] == 6 && y[3] == 15 && y[4] == 12 && c[8] == 150 && d[8] == 150);
        }
    "#;
    sandbox.write("main.c", main);
    run_tool(
        &sandbox,
        "gcc",
        &format!("{STRICT} main.c -o main -lopenblas"),
    )
    .expect(0);
    run_tool(&sandbox, sandbox.path("main").to_str().unwrap(), "").expect(0);
}

#[test]
fn rust_needs_no_negation_where_the_program_has_none() {
    let sandbox = Sandbox::new();
    for shape in ["4x4x4", "5x5x5", "3x4x5", "6x6x6", "7x7x7"] {
        sandbox
            .run(&format!("export @best:{shape} --to rust -o code.rs"))
            .expect(0);
        assert!(!sandbox.read("code.rs").contains("Neg"), "{shape}");
        let wanted = load(format!("@best:{shape}")).counts();
        assert_eq!(load(sandbox.path("code.rs")).counts(), wanted);
    }
}

#[test]
fn code_that_divides_is_read_back() {
    let program = load("@dps48");
    let code = exported(&program, fewadds::options::ExportFormat::C).unwrap();
    assert_eq!(
        check_text(code, None).unwrap().counts().additions,
        program.counts().additions
    );
}

#[test]
fn a_multiplier_is_written_in_verilog_and_read_back() {
    let sandbox = Sandbox::new();
    let best = sandbox
        .run("best --tensor gf2:0x11b -o field.json --json")
        .json();
    sandbox
        .run("export field.json --to verilog -o field.v")
        .expect(0);
    let back = sandbox.run("verify field.v --json").expect(0).json();
    for key in ["tensor", "rank", "additions"] {
        assert_eq!(back[key], best[key]);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_multiplier_multiplies_in_a_simulator() {
    let sandbox = Sandbox::new();
    sandbox
        .run("best --tensor gf2:0x11b -o field.json")
        .expect(0);
    sandbox
        .run("export field.json --to verilog -o field.v")
        .expect(0);
    // The example of FIPS 197, section 4.2.
    let bench = "module bench; wire [7:0] c; multiplier m(8'h57, 8'h83, c); initial #1 $display(\"%h\", c); endmodule";
    sandbox.write("bench.v", bench);
    run_tool(&sandbox, "iverilog", "-o bench bench.v field.v").expect(0);
    assert_eq!(run_tool(&sandbox, "vvp", "bench").out.trim(), "c1");
}
