//! Bilinear maps other than the matrix product, through every command.

use crate::common::*;
use fewadds::Job;
use fewadds::command::{Verify, VerifyAll};
use fewadds::program::{Matrix, Tensor};
use fewadds_certificates::Prime;
use rand::Rng;

const KARATSUBA: &str =
    "m0 = a0*b0\nm1 = (a0 + a1)*(b0 + b1)\nm2 = a1*b1\nc0 = m0\nc1 = m1 - m0 - m2\nc2 = m2\n";
const GAUSS: &str =
    "m0 = a0*b0\nm1 = (a0 + a1)*(b0 + b1)\nm2 = a1*b1\nc0 = m0 - m2\nc1 = m1 - m0 - m2\n";
const COMPLEX: &str = "c0 = a0*b0 - a1*b1\nc1 = a0*b1 + a1*b0\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in &[
        ("karatsuba.txt", KARATSUBA),
        ("gauss.txt", GAUSS),
        ("complex.txt", COMPLEX),
    ] {
        sandbox.write(name, text);
    }
    sandbox
}

fn apply(tensor: &Tensor, a: &[i64], b: &[i64]) -> Vec<i64> {
    let mut c = vec![0; tensor.sizes()[2]];
    for ([i, j, k], coefficient) in tensor.terms() {
        c[k] += i64::from(coefficient) * a[i] * b[j];
    }
    c
}

#[test]
fn the_families_are_the_products_that_they_name() {
    assert_eq!(
        apply(&"poly:2x3".parse().unwrap(), &[1, 2], &[3, 4, 5]),
        [3, 10, 13, 10]
    );
    // The example of the AES standard: 0x57 times 0x83 is 0xc1.
    let bits = |byte: i64| (0..8).map(|bit| byte >> bit & 1).collect::<Vec<_>>();
    let product = apply(&"gf2:0x11b".parse().unwrap(), &bits(0x57), &bits(0x83));
    assert_eq!(
        product.iter().map(|sum| sum % 2).collect::<Vec<_>>(),
        bits(0xc1)
    );
    let mut random = random(0);
    let mut matrix = |kind: char| {
        let mut full = [[0; 3]; 3];
        let mut packed = Vec::new();
        for (row, column) in (0..9).map(|entry| (entry / 3, entry % 3)) {
            if [
                true,
                row <= column,
                row >= column,
                row <= column,
                row < column,
            ]["gulsk".find(kind).unwrap()]
            {
                full[row][column] = random.random_range(1..99);
                packed.push(full[row][column]);
            } else if row > column {
                full[row][column] =
                    full[column][row] * (i64::from(kind == 's') - i64::from(kind == 'k'));
            }
        }
        (full, packed)
    };
    for (x, y) in "gulsk"
        .chars()
        .flat_map(|x| "gulsk".chars().map(move |y| (x, y)))
    {
        let (a, packed_a) = matrix(x);
        let (b, packed_b) = matrix(y);
        let mut c: Vec<i64> = (0..9)
            .map(|entry| (0..3).map(|j| a[entry / 3][j] * b[j][entry % 3]).sum())
            .collect();
        let product = |name: String| apply(&name.parse().unwrap(), &packed_a, &packed_b);
        assert_eq!(
            product(format!("structured:{x}{y}:3x3x3:full")),
            c,
            "{x}{y}"
        );
        c.retain(|&entry| entry != 0);
        assert_eq!(product(format!("structured:{x}{y}:3x3x3")), c, "{x}{y}");
    }
}

#[test]
fn a_family_is_guessed_and_only_a_named_one_refutes() {
    let sandbox = sandbox();
    let report = sandbox.run("verify karatsuba.txt --json").expect(0).json();
    assert_eq!(
        (&report["tensor"], &report["rank"], &report["additions"]),
        (&"poly:2x2".into(), &3.into(), &4.into())
    );
    assert!(report["guesses"].to_string().contains("poly:2x2"));
    assert!(
        ["shape", "exponent", "growth"]
            .iter()
            .all(|key| report[key].is_null())
    );
    sandbox.write("wrong.txt", KARATSUBA.replace("- m2", "+ m2"));
    sandbox
        .run("verify wrong.txt")
        .expect(2)
        .says("--tensor")
        .says("As poly:2x2");
    sandbox
        .run("verify wrong.txt --tensor poly:2x2")
        .expect(1)
        .says("c1 is wrong");
    sandbox.run("verify gauss.txt").expect(2).says("--tensor");
    sandbox.write(
        "field.txt",
        GAUSS.replace("m1 - m0 - m2", "m1 + m0").replace('-', "+"),
    );
    sandbox
        .run("verify field.txt")
        .expect(0)
        .says("gf2:0x7:3 over F2");
    sandbox.run("verify field.txt --tensor gf2:0x5").expect(1);
    sandbox
        .run("verify field.txt --tensor gf2:0x7 --ring z")
        .expect(2)
        .says("over F2");
}

#[test]
fn a_tensor_that_cannot_be_used_is_refused_with_the_sizes() {
    let sandbox = sandbox();
    sandbox
        .run("verify karatsuba.txt --tensor poly:3x4")
        .expect(2)
        .says("2 in b and 3 in c")
        .says("4 in b and 6 in c");
    sandbox
        .run("verify @aes --tensor poly:2x2")
        .expect(2)
        .says("32x32");
    sandbox
        .run("verify karatsuba.txt --tensor poly:300x300")
        .expect(2)
        .says("512")
        .says("599");
    sandbox.write("square.txt", "c0 = a0*a0 + a0*b0\n");
    sandbox.write("half.json", "[[[0.5]]]");
    sandbox.write("ragged.json", "[[[1], [1, 2]]]");
    let huge = format!("poly:{0}x{0}", usize::MAX);
    for tensor in [
        "poly:0x2",
        "poly:2",
        &huge,
        "gf2:0x1",
        "gf2:11b",
        "structured:ux:2x2x2",
        "structured:ug:2x3x3",
        "structured:kk:1x1x1",
        "square.txt",
        "half.json",
        "ragged.json",
        "missing",
    ] {
        sandbox
            .run(&format!("verify karatsuba.txt --tensor {tensor}"))
            .expect(2);
    }
    sandbox
        .run("optimize gauss.txt --tensor complex.txt -o complex.txt")
        .expect(2)
        .says("this is an input");
    for command in [
        "schedule",
        "multiply --size 4",
        "bound --orbit",
        "export --to tab",
    ] {
        sandbox
            .run(&format!("{command} karatsuba.txt"))
            .expect(2)
            .says("poly:2x2");
    }
}

#[test]
fn listed_terms_go_into_the_certificate() {
    let sandbox = sandbox();
    sandbox.write("complex.json", "[[[1, 0], [0, 1]], [[0, 1], [-1, 0]]]");
    let name = |tensor: &str| {
        sandbox
            .run(&format!("verify gauss.txt --tensor {tensor} --json"))
            .expect(0)
            .json()["tensor"]
            .clone()
    };
    assert_eq!(name("complex.txt"), name("complex.json"));
    sandbox
        .run("bound gauss.txt --tensor complex.txt -o c.json")
        .expect(0)
        .says("= 5");
    sandbox.run("verify c.json").expect(0).says("optimal");
    sandbox.run("verify c.json --tensor gf2:0x7").expect(1);
    let certificate = sandbox.read("c.json");
    assert!(certificate.contains("\"version\": 2"));
    for (old, new, status) in [
        ("1 1 0 -1", "1 1 0 1", 1),
        ("1 1 0 -1", "1 2 0 1", 2),
        ("\"version\": 2", "\"version\": 1", 2),
    ] {
        sandbox.write("changed.json", certificate.replace(old, new));
        sandbox.run("verify changed.json").expect(status);
    }
    sandbox
        .run("search @naive:complex.txt --rank 3 --steps 50000")
        .expect(0)
        .says(":3 over Z");
}

#[test]
fn a_lift_has_the_signs_and_the_coefficients_of_its_tensor() {
    let sandbox = sandbox();
    sandbox.write("unsigned.txt", GAUSS.replace('-', "+"));
    sandbox
        .run("lift unsigned.txt --tensor complex.txt")
        .expect(0)
        .says("over Z");
    sandbox.write("three.txt", COMPLEX.replace("- a1", "+ 3*a1"));
    sandbox
        .run("lift unsigned.txt --tensor three.txt")
        .expect(2)
        .says("integers as the coefficients");
    sandbox
        .run("lift unsigned.txt --tensor three.txt --coefficients integers")
        .expect(0)
        .says("over Z");
    // Mod 2 the term that is wanted twice is not there, so the one product cannot give it.
    sandbox.write("twice.txt", "c0 = a0*b0 + 2*a1*b1\n");
    sandbox.write("one.json", r#"{"u": [[1, 0]], "v": [[1, 0]], "w": [[1]]}"#);
    sandbox
        .run("lift one.json --tensor twice.txt --coefficients integers -o none.json")
        .expect(1)
        .says("mod 4");
    sandbox.run("verify none.json").expect(0).says("no lift");
    sandbox
        .run("lift @naive:gf2:0x7")
        .expect(2)
        .says("nothing to lift");
}

#[test]
fn a_redundant_output_leaves_no_free_basis_to_hide_additions_in() {
    let sandbox = sandbox();
    sandbox.write("doubled.txt", "c0 = a0*b0 + a1*b1\nc1 = a0*b0 + a1*b1\n");
    sandbox.write(
        "hidden.txt",
        "[core]\nm0 = a0*b0\nm1 = a1*b1\n[basis]\nc0 = m0 + m1\nc1 = c0\n",
    );
    sandbox
        .run("verify hidden.txt --tensor doubled.txt --claim 0")
        .expect(1);
    sandbox
        .run("optimize hidden.txt --tensor doubled.txt --basis free")
        .expect(2)
        .says("redundant");
    sandbox
        .run("bound karatsuba.txt --basis free")
        .expect(0)
        .says("free basis");
    sandbox
        .run("search @naive:structured:sk:2x2x2 --steps 2000")
        .expect(0);
}

#[test]
fn more_outputs_than_products_do_not_raise_a_bound() {
    let sandbox = Sandbox::new();
    sandbox.write("copies.txt", "c0 = a0*b0\nc1 = a0*b0\nc2 = a0*b0\n");
    sandbox.write(
        "longer.txt",
        "m = a0*b0\nt = m + m\nc0 = t - m\nc1 = m\nc2 = m\n",
    );
    sandbox
        .run("bound longer.txt --tensor copies.txt")
        .expect(0)
        .says("additions            0");
    let mut reading = Job::default();
    reading.reading.tensor =
        Some(fewadds::options::read_tensor(sandbox.path("copies.txt")).unwrap());
    let verify = Verify::new(&*sandbox.path("longer.txt"));
    reading
        .run(VerifyAll::new(
            verify,
            |verdict: fewadds::results::Verdict| {
                use fewadds_certificates::bound::{Bound, Evidence, LegBound};
                let leg = |leg| LegBound {
                    leg,
                    additions: usize::from(leg == fewadds::program::Leg::W),
                    evidence: Evidence::Counting {},
                };
                let bound = Bound::new(
                    Prime::Two,
                    fewadds::program::Basis::Fixed,
                    fewadds::program::Leg::ALL.map(leg).into(),
                );
                assert!(verdict.result.unwrap().with_bound(bound).is_err());
            },
        ))
        .unwrap();
}

#[test]
fn structured_entries_may_have_their_rows_and_columns() {
    let sandbox = Sandbox::new();
    let upper = "c11 = a11*b11\nc12 = a11*b12 + a12*b22\nc22 = a22*b22\n";
    for (more, status) in [
        ("", 0),
        ("c21 = 0\n", 0),
        ("c21 = a11*b11\n", 1),
        ("c22 = c22 + a21*b12\n", 2),
    ] {
        sandbox.write("upper.txt", format!("{upper}{more}"));
        sandbox
            .run("verify upper.txt --tensor structured:uu:2x2x2")
            .expect(status);
    }
}

#[test]
fn every_export_that_holds_a_tensor_reads_back() {
    let sandbox = sandbox();
    sandbox
        .run("search @naive:poly:3x3 --rank 6 --steps 50000 -o p.json")
        .expect(0);
    for format in [
        "json",
        "exp",
        "fast-matmul",
        "listing",
        "latex",
        "c",
        "rust",
        "python",
        "coq",
    ] {
        sandbox
            .run(&format!("export p.json --to {format} -o out.{format}"))
            .expect(0);
        sandbox
            .run(&format!("verify out.{format}"))
            .expect(0)
            .says("poly:3x3:6");
    }
    sandbox.run("export p.json --to plinopt -o set").expect(0);
    sandbox
        .run("verify set_L.sms set_P.slp --tensor poly:3x3")
        .expect(0);
}

#[test]
#[ignore = "needs coqc"]
fn coq_proves_a_tensor() {
    let sandbox = sandbox();
    sandbox
        .run("export gauss.txt --tensor complex.txt --to coq -o Gauss.v")
        .expect(0);
    run_tool(&sandbox, "coqc", "Gauss.v").expect(0);
}

#[test]
fn a_sweep_keeps_its_tensor() {
    let sandbox = sandbox();
    sandbox
        .run("sweep karatsuba.txt @naive:poly:2x2 --tensor poly:2x2 -o out")
        .expect(0)
        .says("2 proved optimal");
    sandbox
        .run("report out")
        .expect(0)
        .says("poly:2x2:3")
        .says("poly:2x2:4");
    sandbox
        .run("sweep karatsuba.txt @naive:poly:2x2 --tensor complex.txt -o out")
        .expect(2)
        .says("tensor");
}

#[test]
fn arrays_of_the_wrong_sizes_are_refused() {
    let leg = |columns| Matrix::from_integers(&[vec![1; columns]]);
    let too_long = Matrix {
        columns: 1,
        ..leg(2)
    };
    for legs in [
        [leg(1), leg(1), too_long],
        [
            leg(1),
            leg(1),
            Matrix {
                columns: 1,
                rows: Vec::new(),
            },
        ],
        [leg(7), leg(1), leg(2)],
    ] {
        assert_eq!(
            Job::default()
                .run(Verify::new(fewadds::InputSource::Legs(Box::new(
                    legs.clone()
                ))))
                .unwrap_err()
                .kind(),
            fewadds::ErrorKind::Unusable
        );
    }
}

#[test]
#[ignore = "needs the published files"]
fn the_published_sets_have_their_counts_and_are_matched_from_their_matrices() {
    let data = data();
    let sandbox = Sandbox::new();
    for (set, tensor, rank, counts) in [
        ("1o1o2_3_Karatsuba_L.sms", "poly:2x2", 3, (4, 0)),
        ("2o2o4_Toom3_L.slp", "poly:3x3", 5, (18, 6)),
        ("4o4o8_Montgomery-13_L.slp", "poly:5x5", 13, (49, 1)),
        ("4o4o8_Montgomery-13-mod2_L.slp", "poly:5x5", 13, (37, 0)),
        ("4o4o4_F32_Montgomery_L.slp", "gf2:0x37", 13, (36, 0)),
    ] {
        let path = data.join("polynomials").join(set);
        let own = load(&path);
        assert_eq!(
            (own.spec().to_string(), own.counts().rank),
            (tensor.into(), rank)
        );
        assert_eq!((own.counts().additions, own.counts().scalings), counts);
        let mut job = Job::default();
        job.reading.tensor = own.spec().tensor().cloned();
        job.reading.ring = Some(own.ring());
        let mut legs: [Matrix; 3] = own.legs().to_vec().try_into().unwrap();
        legs[2].rows[1] = if own.ring() == fewadds::program::Ring::F2 {
            Default::default()
        } else {
            legs[2].rows[1].negated()
        };
        assert_eq!(
            job.run(Verify::new(fewadds::InputSource::Legs(Box::new(
                legs.clone()
            ))))
            .unwrap_err()
            .kind(),
            fewadds::ErrorKind::Refuted
        );
        sandbox
            .run(&format!("export {} --to json -o bare.json", path.display()))
            .expect(0);
        let best = sandbox
            .run("optimize bare.json --cost operations --steps 600000 --threads 1 --json")
            .expect(0)
            .json();
        assert!(
            best["operations"].as_u64().unwrap() as usize <= counts.0 + counts.1,
            "{set}: {best}"
        );
    }
    let field = data.join("polynomials/4o4o4_F32_Montgomery_P.sms");
    sandbox
        .run(&format!("verify {}", field.display()))
        .expect(0)
        .says("gf2:0x37");
    sandbox
        .run(&format!("verify {} --tensor gf2:0x25", field.display()))
        .expect(1);
    let triangular = data.join("as-published/triangular.txt");
    for (flags, status) in [
        ("", 0),
        ("--tensor structured:ul:3x3x3", 0),
        ("--tensor structured:ul:3x3x3 --entries rows", 1),
    ] {
        sandbox
            .run(&format!("verify {} {flags}", triangular.display()))
            .expect(status);
    }
}

#[test]
fn a_search_lowers_the_rank_of_a_polynomial_product() {
    let run = Sandbox::new()
        .run("search @naive:poly:5x5 --ring f2 --rank 13 --steps 300000 --threads 1 --json");
    assert_eq!(run.expect(0).json()["rank"], 13);
}

#[test]
fn a_search_for_a_high_rank_starts_from_karatsuba() {
    let run =
        Sandbox::new().run("search @naive:gf2:0x11b --rank 48 --steps 20000 --threads 1 --json");
    let report = run.expect(0).json();
    assert_eq!(report["rank"], 48);
    assert!(report["additions"].as_u64().unwrap() <= 69, "{report}");
}

#[test]
fn the_shipped_tensors_have_their_counts() {
    for (file, tensor, rank, additions) in [
        ("poly-5x5-13", "poly:5x5", 13, 37),
        ("poly-5x5-13-f2", "poly:5x5", 13, 35),
        ("gf2-0x11b-48", "gf2:0x11b", 48, 67),
    ] {
        let own = load(project(&format!("certificates/known/tensors/{file}.json")));
        assert_eq!(own.spec().to_string(), tensor);
        assert_eq!(
            (own.counts().rank, own.counts().additions),
            (rank, additions)
        );
    }
}

#[test]
fn json_is_read_as_people_type_it_and_a_fault_has_its_place() {
    let sandbox = sandbox();
    sandbox.write(
        "typed.json",
        r#"[[[1.0, 0], [0, "1"]], [[0, 1], [-1, 0],],]"#,
    );
    sandbox
        .run("verify gauss.txt --tensor typed.json")
        .expect(0);
    let legs = r#"{"tensor": "poly:1x1", "m": 1.0, "u": [["2"]], "v": [[0.5]], "w": [[1]],}"#;
    sandbox.write("legs.json", legs);
    sandbox.run("verify legs.json").expect(0).says("poly:1x1:1");
    sandbox.write("legs.json", legs.replace("0.5", "null"));
    sandbox
        .run("verify legs.json")
        .expect(2)
        .says("null, expected a number");
}

#[test]
fn toom_interpolates_by_elimination() {
    let points: [(i64, i64); 9] = [
        (0, 1),
        (1, 0),
        (1, 1),
        (-1, 1),
        (2, 1),
        (-2, 1),
        (1, 2),
        (-1, 2),
        (3, 1),
    ];
    let evaluation = |terms: u32| {
        let row = |(x, y): (i64, i64)| {
            (0..terms)
                .map(|k| x.pow(k) * y.pow(terms - 1 - k))
                .collect::<Vec<_>>()
        };
        Matrix::from_integers(&points.map(row))
    };
    // Lagrange's polynomial for a point is the product of y·t − x over the other points, scaled to
    // be 1 there.
    let lagrange = |own: (i64, i64)| {
        let mut polynomial = vec![1];
        let mut value = 1;
        for (x, y) in points.into_iter().filter(|&other| other != own) {
            let low = [&polynomial[..], &[0]].concat();
            let high = [&[0], &polynomial[..]].concat();
            polynomial = low
                .iter()
                .zip(high)
                .map(|(low, high)| y * high - x * low)
                .collect();
            value *= y * own.0 - x * own.1;
        }
        Matrix::from_integers(&[polynomial]).rows[0]
            .scaled(&fewadds::program::Number::from(value).reciprocal().unwrap())
    };
    let legs = [
        evaluation(5),
        evaluation(5),
        Matrix {
            columns: 9,
            rows: points.map(lagrange).into(),
        },
    ];
    let sandbox = Sandbox::new();
    sandbox.write(
        "toom.json",
        Job::default()
            .run(Verify::new(fewadds::InputSource::Legs(Box::new(
                legs.clone(),
            ))))
            .unwrap()
            .program
            .to_json(),
    );
    sandbox
        .run("optimize toom.json --cost operations --steps 300000 --threads 1 -o best.json")
        .expect(0);
    sandbox
        .run("verify best.json --tensor poly:5x5 --claim-operations 110")
        .expect(0);
}

#[test]
fn a_search_over_z_goes_by_way_of_f2_and_an_integer_lift() {
    let goal = "--rank 13 --no-atlas --cost operations --target 37";
    let search = format!("search @naive:poly:5x5 {goal} --steps 3000000 --threads 1");
    Sandbox::new().run(&search).expect(0).says("over Z");
}
