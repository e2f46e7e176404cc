//! The public names that commit 59a5011 added to `fewadds`, with their types. This file is
//! frozen.

use fewadds::Budget as _;
use fewadds::Command as _;
use fewadds::Details as _;
use fewadds::Error as _;
use fewadds::ErrorKind as _;
use fewadds::InputSource as _;
use fewadds::Job as _;
use fewadds::Listener as _;
use fewadds::Observer as _;
use fewadds::Outcome as _;
use fewadds::Reading as _;
use fewadds::Report as _;
use fewadds::Result as _;
use fewadds::Suggestion as _;
use fewadds::Verified as _;
use fewadds::command::Best as _;
use fewadds::command::Bound as _;
use fewadds::command::Export as _;
use fewadds::command::Lift as _;
use fewadds::command::ListRecords as _;
use fewadds::command::Multiply as _;
use fewadds::command::Optimize as _;
use fewadds::command::Schedule as _;
use fewadds::command::Search as _;
use fewadds::command::Summarize as _;
use fewadds::command::Sweep as _;
use fewadds::command::Verify as _;
use fewadds::command::VerifyAll as _;
use fewadds::options::Alpha as _;
use fewadds::options::BinaryField as _;
use fewadds::options::BoundMethod as _;
use fewadds::options::Claims as _;
use fewadds::options::Coefficients as _;
use fewadds::options::Cost as _;
use fewadds::options::Criteria as _;
use fewadds::options::Draw as _;
use fewadds::options::Entries as _;
use fewadds::options::ExportFormat as _;
use fewadds::options::Factors as _;
use fewadds::options::Format as _;
use fewadds::options::Keep as _;
use fewadds::options::LiftSolver as _;
use fewadds::options::Method as _;
use fewadds::options::OptimizeOptions as _;
use fewadds::options::PotentialOptions as _;
use fewadds::options::ScheduleFormat as _;
use fewadds::options::SearchOptions as _;
use fewadds::options::Shard as _;
use fewadds::options::SweepTask as _;
use fewadds::options::Third as _;
use fewadds::options::read_matrix as _;
use fewadds::options::read_tensor as _;
use fewadds::program::Basis as _;
use fewadds::program::Circuit as _;
use fewadds::program::Counts as _;
use fewadds::program::Form as _;
use fewadds::program::Gate as _;
use fewadds::program::Leg as _;
use fewadds::program::LegProgram as _;
use fewadds::program::Matrix as _;
use fewadds::program::Number as _;
use fewadds::program::Op as _;
use fewadds::program::Program as _;
use fewadds::program::Ring as _;
use fewadds::program::Shape as _;
use fewadds::program::Signed as _;
use fewadds::program::Spec as _;
use fewadds::program::Tensor as _;
use fewadds::program::Value as _;
use fewadds::results::AtlasEntry as _;
use fewadds::results::DepthFront as _;
use fewadds::results::FrontRow as _;
use fewadds::results::Input as _;
use fewadds::results::LegReport as _;
use fewadds::results::Multiplication as _;
use fewadds::results::Operations as _;
use fewadds::results::Records as _;
use fewadds::results::Summary as _;
use fewadds::results::SweepCounts as _;
use fewadds::results::SweepResult as _;
use fewadds::results::Verdict as _;
use fewadds_certificates as kernel;
use fewadds_readers as readers;
use fewadds_solvers as solvers;

fn types() {
    let _ = |x: fewadds::command::Best| -> kernel::Spec { x.goal };
    let _ = |x: fewadds::command::Best| -> Option<usize> { x.rank };

    let _ = |x: fewadds::command::Bound| -> fewadds::InputSource { x.input };
    let _ = |x: fewadds::command::Bound| -> solvers::BoundMethod { x.method };
    let _ = |x: fewadds::command::Bound| -> bool { x.orbit };
    let _ = |x: fewadds::command::Bound| -> Option<std::path::PathBuf> { x.lp };

    let _ = |x: fewadds::command::Export| -> fewadds::InputSource { x.input };
    let _ = |x: fewadds::command::Export| -> fewadds::options::ExportFormat { x.to };

    let _ = |x: fewadds::command::Lift| -> fewadds::InputSource { x.input };
    let _ = |x: fewadds::command::Lift| -> Option<fewadds::InputSource> { x.onto };
    let _ = |x: fewadds::command::Lift| -> solvers::Coefficients { x.coefficients };
    let _ = |x: fewadds::command::Lift| -> solvers::LiftSolver { x.solver };
    let _ = |x: fewadds::command::Lift| -> Option<std::path::PathBuf> { x.dimacs };

    let _ = |x: fewadds::command::Multiply| -> fewadds::InputSource { x.input };
    let _ = |x: fewadds::command::Multiply| -> fewadds::options::Factors { x.factors };

    let _ = |x: fewadds::command::Optimize| -> fewadds::InputSource { x.input };
    let _ = |x: fewadds::command::Optimize| -> solvers::Method { x.method };
    let _ = |x: fewadds::command::Optimize| -> solvers::Draw { x.draw };
    let _ = |x: fewadds::command::Optimize| -> solvers::Cost { x.cost };
    let _ = |x: fewadds::command::Optimize| -> Option<usize> { x.max_depth };
    let _ = |x: fewadds::command::Optimize| -> bool { x.front };

    let _ = |x: fewadds::command::Schedule| -> fewadds::InputSource { x.input };
    let _ = |x: fewadds::command::Schedule| -> fewadds::options::ScheduleFormat { x.to };

    let _ = |x: fewadds::command::Search| -> Vec<fewadds::InputSource> { x.starts };
    let _ = |x: fewadds::command::Search| -> bool { x.no_atlas };
    let _ = |x: fewadds::command::Search| -> Option<usize> { x.target };
    let _ = |x: fewadds::command::Search| -> Option<usize> { x.rank };
    let _ = |x: fewadds::command::Search| -> Option<kernel::Shape> { x.shape };
    let _ = |x: fewadds::command::Search| -> bool { x.ternary };
    let _ = |x: fewadds::command::Search| -> solvers::Cost { x.cost };
    let _ = |x: fewadds::command::Search| -> Option<usize> { x.max_depth };
    let _ = |x: fewadds::command::Search| -> Option<f64> { x.max_growth };
    let _ = |x: fewadds::command::Search| -> Option<std::path::PathBuf> { x.collect };
    let _ = |x: fewadds::command::Search| -> usize { x.collect_limit };

    let _ = |x: fewadds::command::Summarize| -> std::path::PathBuf { x.folder };

    let _ = |x: fewadds::command::Sweep| -> Vec<std::path::PathBuf> { x.paths };
    let _ = |x: fewadds::command::Sweep| -> Vec<fewadds::options::SweepTask> { x.tasks };
    let _ = |x: fewadds::command::Sweep| -> Option<solvers::Draw> { x.draw };
    let _ = |x: fewadds::command::Sweep| -> fewadds::options::Keep { x.keep };
    let _ = |x: fewadds::command::Sweep| -> bool { x.classes };
    let _ = |x: fewadds::command::Sweep| -> Option<fewadds::options::Shard> { x.shard };

    let _ = |x: fewadds::command::Verify| -> fewadds::InputSource { x.input };
    let _ = |x: fewadds::command::Verify| -> fewadds::options::Claims { x.claims };

    let _ = |x: fewadds::options::Claims| -> Option<usize> { x.additions };
    let _ = |x: fewadds::options::Claims| -> Option<usize> { x.operations };
    let _ = |x: fewadds::options::Claims| -> Option<usize> { x.depth };
    let _: fn(&fewadds::options::Claims, &kernel::Verified) -> readers::Result<()> =
        fewadds::options::Claims::check;

    let _ = |x: fewadds::options::Factors| matches!(x, fewadds::options::Factors::Random { .. });
    let _ = |x: fewadds::options::Factors| matches!(x, fewadds::options::Factors::Files { .. });
    let _ = |x: fewadds::options::Factors| matches!(x, fewadds::options::Factors::Matrices { .. });

    let _ = |x: fewadds::options::Keep| matches!(x, fewadds::options::Keep::Best { .. });
    let _ = |x: fewadds::options::Keep| matches!(x, fewadds::options::Keep::All { .. });
    let _ = |x: fewadds::options::Keep| matches!(x, fewadds::options::Keep::None { .. });

    let _ = |x: fewadds::options::ScheduleFormat| {
        matches!(x, fewadds::options::ScheduleFormat::Listing { .. })
    };
    let _ = |x: fewadds::options::ScheduleFormat| {
        matches!(x, fewadds::options::ScheduleFormat::C { .. })
    };

    let _ =
        |x: fewadds::options::SweepTask| matches!(x, fewadds::options::SweepTask::Optimize { .. });
    let _ = |x: fewadds::options::SweepTask| matches!(x, fewadds::options::SweepTask::Orbit { .. });
    let _ =
        |x: fewadds::options::SweepTask| matches!(x, fewadds::options::SweepTask::Search { .. });

    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Certificate { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Json { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::ReducedJson { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Flat { .. })
    };
    let _ =
        |x: fewadds::options::ExportFormat| matches!(x, fewadds::options::ExportFormat::Tab { .. });
    let _ =
        |x: fewadds::options::ExportFormat| matches!(x, fewadds::options::ExportFormat::Exp { .. });
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Nested { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Maple { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::FastMatmul { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Plinopt { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Listing { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Matrix { .. })
    };
    let _ =
        |x: fewadds::options::ExportFormat| matches!(x, fewadds::options::ExportFormat::C { .. });
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Rust { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Python { .. })
    };
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Latex { .. })
    };
    let _ =
        |x: fewadds::options::ExportFormat| matches!(x, fewadds::options::ExportFormat::Dot { .. });
    let _ =
        |x: fewadds::options::ExportFormat| matches!(x, fewadds::options::ExportFormat::Svg { .. });
    let _ =
        |x: fewadds::options::ExportFormat| matches!(x, fewadds::options::ExportFormat::Coq { .. });
    let _ = |x: fewadds::options::ExportFormat| {
        matches!(x, fewadds::options::ExportFormat::Verilog { .. })
    };

    let _ = |x: fewadds::results::Records| -> Vec<fewadds::Outcome> { x.rows };

    let _ = |x: fewadds::results::SweepResult| -> fewadds::results::SweepCounts { x.tally };
    let _ = |x: fewadds::results::SweepResult| -> Option<readers::Error> { x.shortfall };

    let _ = |x: fewadds::results::Verdict| -> Option<readers::Input> { x.input };
    let _ = |x: fewadds::results::Verdict| -> fewadds::Report { x.report };
    let _ = |x: fewadds::results::Verdict| -> readers::Result<kernel::Verified> { x.result };

    let _ = |x: fewadds::results::AtlasEntry| -> String { x.built_from };
    let _ = |x: fewadds::results::AtlasEntry| -> Option<usize> { x.record_rank };
    let _ = |x: fewadds::results::AtlasEntry| -> Option<usize> { x.record_additions };
    let _ = |x: fewadds::results::AtlasEntry| -> Option<&'static str> { x.record_source };
    let _ = |x: fewadds::results::AtlasEntry| -> Option<usize> { x.stated_bound };

    let _ = |x: fewadds::results::DepthFront| -> Vec<fewadds::results::FrontRow> { x.rows };
    let _ = |x: fewadds::results::DepthFront| -> Option<String> { x.plot };

    let _ = |x: fewadds::results::FrontRow| -> usize { x.max_depth };
    let _ = |x: fewadds::results::FrontRow| -> usize { x.depth };
    let _ = |x: fewadds::results::FrontRow| -> usize { x.additions };
    let _ = |x: fewadds::results::FrontRow| -> usize { x.scalings };
    let _ = |x: fewadds::results::FrontRow| -> bool { x.optimal };
    let _ = |x: fewadds::results::FrontRow| -> Option<String> { x.output };

    let _ = |x: fewadds::results::Multiplication| -> [usize; 3] { x.size };
    let _ = |x: fewadds::results::Multiplication| -> [usize; 3] { x.padded_size };
    let _ = |x: fewadds::results::Multiplication| -> u32 { x.levels };
    let _ = |x: fewadds::results::Multiplication| -> bool { x.exact };
    let _ = |x: fewadds::results::Multiplication| -> fewadds::results::Operations { x.counted };
    let _ = |x: fewadds::results::Multiplication| -> fewadds::results::Operations { x.formula };

    let _ = |x: fewadds::results::Operations| -> u128 { x.multiplications };
    let _ = |x: fewadds::results::Operations| -> u128 { x.additions };
    let _ = |x: fewadds::results::Operations| -> u128 { x.basis_additions };

    let _ = |x: fewadds::results::SweepCounts| -> u64 { x.done };
    let _ = |x: fewadds::results::SweepCounts| -> u64 { x.total };
    let _ = |x: fewadds::results::SweepCounts| -> u64 { x.resumed };
    let _ = |x: fewadds::results::SweepCounts| -> u64 { x.optimal };
    let _ = |x: fewadds::results::SweepCounts| -> u64 { x.errors };
    let _ = |x: fewadds::results::SweepCounts| -> String { x.results };

    let _ = |x: fewadds::results::LegReport| -> kernel::Leg { x.leg };
    let _ = |x: fewadds::results::LegReport| -> usize { x.additions };
    let _ = |x: fewadds::results::LegReport| -> usize { x.negations };
    let _ = |x: fewadds::results::LegReport| -> usize { x.scalings };
    let _ = |x: fewadds::results::LegReport| -> Option<usize> { x.depth };
    let _ = |x: fewadds::results::LegReport| -> usize { x.basis_additions };
    let _ = |x: fewadds::results::LegReport| -> usize { x.basis_negations };
    let _ = |x: fewadds::results::LegReport| -> usize { x.basis_scalings };
    let _ = |x: fewadds::results::LegReport| -> Option<usize> { x.lower_bound };
    let _ = |x: fewadds::results::LegReport| -> Option<String> { x.evidence };
    let _ = |x: fewadds::results::LegReport| -> Option<u8> { x.prime };

    let _ = |x: fewadds::Details| matches!(x, fewadds::Details::None { .. });
    let _ = |x: fewadds::Details| matches!(x, fewadds::Details::Front { .. });
    let _ = |x: fewadds::Details| matches!(x, fewadds::Details::Atlas { .. });
    let _ = |x: fewadds::Details| matches!(x, fewadds::Details::Export { .. });
    let _ = |x: fewadds::Details| matches!(x, fewadds::Details::Schedule { .. });
    let _ = |x: fewadds::Details| matches!(x, fewadds::Details::Multiplication { .. });

    let _ = |x: fewadds::InputSource| matches!(x, fewadds::InputSource::Path { .. });
    let _ = |x: fewadds::InputSource| matches!(x, fewadds::InputSource::Program { .. });
    let _ = |x: fewadds::InputSource| matches!(x, fewadds::InputSource::Text { .. });
    let _ = |x: fewadds::InputSource| matches!(x, fewadds::InputSource::Legs { .. });
    let _ = |x: fewadds::InputSource| matches!(x, fewadds::InputSource::Matrix { .. });
    let _: fn(&fewadds::InputSource) -> String = fewadds::InputSource::name;

    let _ = |x: fewadds::Job| -> readers::Reading { x.reading };
    let _ = |x: fewadds::Job| -> Option<kernel::Basis> { x.basis };
    let _ = |x: fewadds::Job| -> solvers::Budget { x.budget };
    let _ = |x: fewadds::Job| -> u64 { x.seed };
    let _ = |x: fewadds::Job| -> Option<usize> { x.threads };
    let _ = |x: fewadds::Job| -> Option<std::path::PathBuf> { x.output };
    let _ = |x: fewadds::Job<'static>| -> &'static dyn fewadds::Listener { x.listener };

    let _ = |x: fewadds::Outcome| -> kernel::Verified { x.program };
    let _ = |x: fewadds::Outcome| -> fewadds::Report { x.report };
    let _ = |x: fewadds::Outcome| -> fewadds::Details { x.details };
    let _ = |x: fewadds::Outcome| -> Option<String> { x.text };
    let _ = |x: fewadds::Outcome| -> Option<kernel::Matrix> { x.product };
    let _ = |x: fewadds::Outcome| -> Option<readers::Error> { x.shortfall };
    let _: fn(&fewadds::Outcome) -> String = fewadds::Outcome::to_json;

    let _ = |x: fewadds::Report| -> String { x.input };
    let _ = |x: fewadds::Report| -> bool { x.valid };
    let _ = |x: fewadds::Report| -> Option<kernel::Ring> { x.ring };
    let _ = |x: fewadds::Report| -> Option<[usize; 3]> { x.shape };
    let _ = |x: fewadds::Report| -> Option<String> { x.tensor };
    let _ = |x: fewadds::Report| -> Option<usize> { x.rank };
    let _ = |x: fewadds::Report| -> Option<kernel::Basis> { x.basis };
    let _ = |x: fewadds::Report| -> Option<usize> { x.additions };
    let _ = |x: fewadds::Report| -> Option<usize> { x.negations };
    let _ = |x: fewadds::Report| -> Option<usize> { x.scalings };
    let _ = |x: fewadds::Report| -> Option<usize> { x.operations };
    let _ = |x: fewadds::Report| -> Option<usize> { x.depth };
    let _ = |x: fewadds::Report| -> Option<f64> { x.growth };
    let _ = |x: fewadds::Report| -> Option<f64> { x.growth_max };
    let _ = |x: fewadds::Report| -> Option<usize> { x.basis_additions };
    let _ = |x: fewadds::Report| -> Option<usize> { x.lower_bound };
    let _ = |x: fewadds::Report| -> bool { x.optimal };
    let _ = |x: fewadds::Report| -> Option<usize> { x.gap };
    let _ = |x: fewadds::Report| -> Option<String> { x.scope };
    let _ = |x: fewadds::Report| -> Vec<u8> { x.primes };
    let _ = |x: fewadds::Report| -> bool { x.orbit };
    let _ = |x: fewadds::Report| -> Vec<fewadds::results::LegReport> { x.legs };
    let _ = |x: fewadds::Report| -> Option<[usize; 2]> { x.matrix };
    let _ = |x: fewadds::Report| -> Vec<String> { x.denominators };
    let _ = |x: fewadds::Report| -> Option<f64> { x.exponent };
    let _ = |x: fewadds::Report| -> Option<f64> { x.leading_coefficient };
    let _ = |x: fewadds::Report| -> Option<f64> { x.leading_coefficient_with_scalings };
    let _ = |x: fewadds::Report| -> Option<String> { x.no_lift };
    let _ = |x: fewadds::Report| -> Vec<String> { x.no_lift_rows };
    let _ = |x: fewadds::Report| -> Option<usize> { x.input_additions };
    let _ = |x: fewadds::Report| -> Option<kernel::Basis> { x.input_basis };
    let _ = |x: fewadds::Report| -> Option<usize> { x.f2_additions };
    let _ = |x: fewadds::Report| -> Option<String> { x.output };
    let _ = |x: fewadds::Report| -> Option<String> { x.format };
    let _ = |x: fewadds::Report| -> Option<String> { x.function };
    let _ = |x: fewadds::Report| -> Vec<String> { x.guesses };
    let _ = |x: fewadds::Report| -> Vec<String> { x.notes };
    let _ = |x: fewadds::Report| -> Option<String> { x.error };
    let _: fn(&str, &kernel::Verified) -> fewadds::Report = fewadds::Report::new;
    let _: fn(&str, &readers::Error) -> fewadds::Report = fewadds::Report::failed;
    let _: fn(&fewadds::Report) -> String = fewadds::Report::to_json;
}
