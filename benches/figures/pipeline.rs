//! The pipeline of `optimize`: inputs that a simple trick shortens, large legs, and what each of its
//! parts is worth.

use fewadds::command::Optimize;
use fewadds::options::{Cost, OptimizeOptions, read_tensor};
use fewadds_solvers::internals::{optimize_without, pipeline_names};
use rayon::prelude::*;

use super::*;

/// An input, and what it is optimised for.
struct Case {
    name: String,
    input: Verified,
    options: OptimizeOptions,
}

impl Case {
    fn new(name: &str, input: Verified) -> Self {
        Self {
            name: name.into(),
            input,
            options: OptimizeOptions::default(),
        }
    }

    fn of_file(path: &Path, ring: Option<Ring>) -> Self {
        let name = path.file_name().unwrap().to_string_lossy();
        Self::new(&name, load(path, ring))
    }

    fn over_field(name: &str, modulus: &str) -> Self {
        let mut job = Job::default();
        job.reading.field = Some(modulus.parse().unwrap());
        let input = job.run(Verify::new(search_case(name).as_path())).unwrap();
        Self::new(name, input.program)
    }

    fn in_operations(mut self) -> Self {
        self.name += " in operations";
        self.options.demands.cost = Cost::Operations;
        self
    }

    fn within(mut self, depth: usize) -> Self {
        self.name += &format!(" at depth {depth}");
        self.options.demands.max_depth = Some(depth);
        self
    }

    fn solve(&self, left_out: Option<&str>, settings: Settings) -> Verified {
        let found = optimize_without(left_out, &self.input, self.options, &settings, &());
        found.unwrap().best
    }

    fn cost_of(&self, program: &Verified) -> usize {
        self.options.demands.cost.of(program.counts())
    }
}

fn search_case(name: &str) -> PathBuf {
    data(&format!("cases/search/{name}"))
}

fn seeded(seconds: f64, seed: u64) -> Settings {
    Settings {
        seed,
        ..for_seconds(seconds, Basis::Fixed)
    }
}

fn print_seeds(case: &Case, seconds: f64, settings: impl Fn(Settings) -> Settings) {
    let counts = [0, 1, 2].map(|seed| {
        let program = case.solve(None, settings(seeded(seconds, seed)));
        case.cost_of(&program).to_string()
    });
    println!("| {} | {seconds} | {} |", case.name, counts.join(", "));
}

/// Inputs on which transposing, cutting or sharing a constant by hand would beat a plain walk.
pub fn tricks() {
    println!(
        "{}",
        head(&["input", "seconds", "count for the seeds 0 to 2"])
    );
    let file = |name: &str, ring| Case::of_file(&search_case(name), ring);
    let cases = [
        (Case::over_field("vandermonde.txt", "0x11d"), 10.0),
        (Case::over_field("cauchy.txt", "0x11d"), 10.0),
        (file("wide.txt.gz", Some(Ring::F2)), 3.0),
        (Case::over_field("four-equal-blocks.txt", "0x11b"), 5.0),
        (file("prefix-sums.txt.gz", Some(Ring::F2)).within(8), 3.0),
        (file("dct8.txt", None).in_operations(), 10.0),
        (file("shared-rotations.txt", None).in_operations(), 5.0),
    ];
    for (case, seconds) in cases {
        print_seeds(&case, seconds, |settings| settings);
    }
}

/// The largest schemes: two on one core, and one from its bare legs on all cores.
pub fn large() {
    println!(
        "{}",
        head(&["input", "seconds", "additions for the seeds 0 to 2"])
    );
    for name in ["8x12x16_m960_ZT", "13x13x13_m1426_ZT"] {
        let case = Case::of_file(&data(&format!("large/{name}.json.gz")), None);
        print_seeds(&case, 3.0, on_one_core);
        print_seeds(&case, 5.0, on_one_core);
    }
    let legs = fewadds::command::Export::new(
        &load("@best:16x16x16", None),
        fewadds::options::ExportFormat::Json,
    );
    let text = Job::default().run(legs).unwrap().text.unwrap();
    let bare = Case::new("the legs of 16x16x16:2401", load_text(&text, None));
    print_seeds(&bare, 1.0, |settings| settings);
    let memory = exact::peak_memory().unwrap_or("not measured".into());
    println!("\npeak memory: {memory}");
}

/// What a search still gains on the programs that the atlas composes.
pub fn composed() {
    const STEPS: u64 = 300_000;
    println!("{}", head(&["shape", "best", "then optimize"]));
    let rows = table("ranks.csv");
    let sample = rows.iter().step_by(17).map(|row| &*row["shape"]);
    let mut beaten = 0;
    for shape in sample.chain(["10x10x10", "12x12x12", "16x16x16"]) {
        let best = load(format!("@best:{shape}"), None);
        let job = {
            let mut job = Job::default();
            job.budget = Budget::of_steps(STEPS);
            job
        };
        let after = job
            .run(Optimize::new(&best))
            .unwrap()
            .program
            .counts()
            .additions;
        let before = best.counts().additions;
        beaten += usize::from(100 * (before - after) > before);
        println!("| {shape} | {before} | {after} |");
    }
    println!("\n{beaten} gain more than 1%");
}

fn ablation_cases() -> Vec<Case> {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/layers");
    let winterfell = |ring| Case::of_file(&fixtures.join("winterfell.txt"), ring);
    let layer = |name: &str| Case::new(name, load(name, None));
    let mut job = Job::default();
    job.reading.tensor = Some(read_tensor("poly:5x5").unwrap());
    let toom = Verify::new(data("polynomials/4o4o8_Toom5_L.sms").as_path());
    let toom = job.run(toom).unwrap().program;
    vec![
        Case::new("6x6x9:225", record("6x6x9")),
        Case::new("4x4x5:61", record("4x4x5")).within(5),
        layer("@aes").within(3),
        layer("@khazad"),
        layer("@khazad").within(12),
        layer("@whirlpool").within(7),
        Case::over_field("vandermonde.txt", "0x11d"),
        Case::over_field("four-equal-blocks.txt", "0x11b"),
        Case::new(
            "4x4x4:49, W",
            load_text(
                &record("4x4x4").legs()[2].transposed().to_text().join("\n"),
                None,
            ),
        ),
        winterfell(None),
        winterfell(None).in_operations(),
        winterfell(None).within(6),
        Case::of_file(&search_case("dct8.txt"), None).in_operations(),
        Case::new("Toom-5", toom.clone()),
        Case::new("Toom-5", toom).in_operations(),
    ]
}

/// How the mean count changes when a reduction, a start or a stage is left out.
///
/// The budget is in steps, so that a part which an input does not use changes nothing.
pub fn ablation() {
    const STEPS: u64 = 2_000_000;
    const SEEDS: u64 = 4;
    println!("{}", head(&["input", "count", "without"]));
    for case in ablation_cases() {
        let count = |left_out, seed, steps| {
            let settings = Settings {
                budget: Budget::of_steps(steps),
                ..on_one_core(seeded(0.0, seed))
            };
            case.solve(left_out, settings)
        };
        let mean = |left_out| {
            let programs = (0..SEEDS)
                .into_par_iter()
                .map(|seed| count(left_out, seed, STEPS));
            let counts = programs.map(|program| case.cost_of(&program));
            counts.sum::<usize>() as f64 / SEEDS as f64
        };
        let whole = mean(None);
        let brief = count(None, 0, STEPS / 10);
        let mut changes = Vec::new();
        for name in pipeline_names() {
            if count(Some(name), 0, STEPS / 10).program() != brief.program() {
                changes.push(format!("{name} {:+}", mean(Some(name)) - whole));
            }
        }
        println!("| {} | {whole} | {} |", case.name, changes.join(", "));
    }
}
