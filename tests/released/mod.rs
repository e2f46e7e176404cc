//! Programs written against the released commits still build and run.
//!
//! The folders name every public item of a release with its type, so that a change to one fails to
//! compile. The tests below call the released ways into the library.
#![allow(deprecated, reason = "these are the released names")]

macro_rules! implements {
    ($subject:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$subject>();
    }};
}

/// Commit c1c9abc.
#[allow(unused, clippy::type_complexity, reason = "this is only compiled")]
mod first {
    mod kernel;
    mod library;
    mod solvers;
}

/// Commit 2161ffb.
#[allow(unused, clippy::type_complexity, reason = "this is only compiled")]
mod second {
    mod kernel;
    mod library;
    mod solvers;
}

/// Commit 59a5011.
#[allow(
    unused,
    clippy::type_complexity,
    clippy::unneeded_struct_pattern,
    reason = "this is only compiled"
)]
mod third {
    mod kernel;
    mod library;
    mod readers;
    mod solvers;
}
mod third_program;

use fewadds::{
    Basis, BoundMethod, Bounding, Budget, Claims, Export, Factors, Given, Goal, Job, LiftOptions,
    Lifting, Method, OptimizeOptions, Problem, ReadOptions, Ring, ScheduleFormat, SearchOptions,
    Searching, Settings, Shape, Sweeping, Verified, Wanted,
};
use fewadds_certificates::{Certificate, FullCertificate};

fn load(name: &str, ring: Option<Ring>) -> Verified {
    let options = ReadOptions {
        format: None,
        shape: None,
        matrix: None,
        ring,
    };
    fewadds::verify(&fewadds::read_with(name, &options).unwrap()).unwrap()
}

fn settings() -> Settings {
    Settings {
        basis: Basis::Fixed,
        budget: Budget::of_steps(100_000),
        seed: 0,
        threads: 1,
    }
}

fn job() -> Job<'static> {
    let mut job = Job::default();
    job.budget = Budget::of_steps(100_000);
    job.threads = Some(1);
    job
}

#[test]
fn the_free_functions_find_and_prove_the_same_counts() {
    let laderman = fewadds::verify(&fewadds::read("@laderman").unwrap()).unwrap();
    let optimized = fewadds::optimize(&laderman, Method::Auto, &settings(), &()).unwrap();
    assert_eq!(optimized.best.counts().additions, 62);

    let proved = fewadds::bound(&laderman, BoundMethod::Exhaustive, &settings(), &()).unwrap();
    assert_eq!(proved.lower_bound().unwrap().additions, 62);

    let strassen = load("@strassen", None);
    let options = SearchOptions {
        target: Some(15),
        ..SearchOptions::default()
    };
    let searched = fewadds::search(&[strassen], &options, &settings(), &()).unwrap();
    assert_eq!(searched.best.counts().additions, 15);

    let mod_two = load("@winograd", Some(Ring::F2));
    let lifted = fewadds::lift(&mod_two, LiftOptions::default(), &settings(), &()).unwrap();
    assert_eq!(lifted.ring(), Ring::Z);

    let best = fewadds::best(Wanted::of(Shape::new(3, 3, 3).unwrap())).unwrap();
    assert_eq!(best.counts().additions, 55);
}

#[test]
fn the_free_functions_write_what_they_read() {
    let folder = tempfile::tempdir().unwrap();
    let winograd = load("@winograd", None);
    let listing = fewadds::export_text(&winograd, Export::Listing).unwrap();
    let input = fewadds::read_text("listing", listing, &ReadOptions::default()).unwrap();
    assert_eq!(fewadds::verify(&input).unwrap().counts(), winograd.counts());

    let certificate = folder.path().join("saved.json");
    fewadds::save(&winograd, &certificate).unwrap();
    let exported = fewadds::export(&winograd, Export::C, folder.path().join("code.c")).unwrap();
    for file in [&certificate, &exported[0]] {
        assert_eq!(
            load(file.to_str().unwrap(), None).counts(),
            winograd.counts()
        );
    }
}

#[test]
fn both_certificate_types_check_a_bound() {
    let proved = fewadds::bound(
        &load("@winograd", None),
        BoundMethod::Exhaustive,
        &settings(),
        &(),
    )
    .unwrap();
    let problem = Problem::Product(Shape::new(2, 2, 2).unwrap());
    assert_eq!(proved.problem(), &problem);
    assert_eq!(proved.goal(), &Goal::from(problem));
    let text = proved.to_json();
    assert!(
        Certificate::from_json(&text)
            .unwrap()
            .check()
            .unwrap()
            .is_optimal()
    );
    assert!(
        FullCertificate::from_json(&text)
            .unwrap()
            .check()
            .unwrap()
            .is_optimal()
    );
}

#[test]
fn the_methods_of_a_job_run_their_commands() {
    let job = job();
    let mut valid = Vec::new();
    job.verify("@strassen", Claims::default(), |verdict| {
        valid.push(verdict.report.valid)
    });
    assert_eq!(valid, [true]);

    let winograd = load("@winograd", None);
    let legs = winograd.legs().to_vec().try_into().unwrap();
    assert_eq!(job.verify_arrays(&legs).unwrap().report.rank, Some(7));
    assert_eq!(
        job.verify_matrix(&legs[0]).unwrap().report.matrix,
        Some([7, 4])
    );

    let optimized = job
        .optimize("@laderman", OptimizeOptions::of(Method::Auto))
        .unwrap();
    assert_eq!(optimized.report.additions, Some(62));
    assert!(
        job.bound(&winograd, &Bounding::default())
            .unwrap()
            .report
            .optimal
    );
    assert_eq!(
        job.lift(&winograd, &Lifting::default())
            .unwrap()
            .report
            .f2_additions,
        Some(15)
    );
    let searched = job
        .search(&[Given::from("@strassen")], &Searching::default())
        .unwrap();
    assert_eq!(searched.report.additions, Some(15));
    assert_eq!(
        job.best(Shape::new(2, 2, 2).unwrap(), None)
            .unwrap()
            .report
            .additions,
        Some(15)
    );
    assert_eq!(job.records().unwrap().rows[0].report.shape, Some([2, 2, 2]));

    assert!(
        job.export(&winograd, Export::Latex)
            .unwrap()
            .text
            .unwrap()
            .contains("align")
    );
    assert!(
        job.schedule(&winograd, ScheduleFormat::C)
            .unwrap()
            .to_json()
            .contains("\"temporaries\":")
    );
    assert_eq!(
        job.multiply(&winograd, Factors::Random(4))
            .unwrap()
            .product
            .unwrap()
            .columns,
        4
    );
}

#[test]
fn a_sweep_is_made_and_reported() {
    let folder = tempfile::tempdir().unwrap();
    let mut job = job();
    job.output = Some(folder.path().join("out"));
    job.sweep(&["@laderman".into()], &Sweeping::default())
        .unwrap();
    let summary = fewadds::report(folder.path().join("out")).unwrap();
    assert!(summary.to_string().contains("62"));
}
