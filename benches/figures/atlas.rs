//! The ranks that the atlas composes, and how long that takes.

use fewadds::command::Best;
use fewadds::program::Shape;

use super::*;

fn best(shape: &str, ring: Ring) -> (Verified, f64) {
    let sides: Vec<usize> = shape.split('x').map(|side| side.parse().unwrap()).collect();
    let best = Best::new(Shape::new(sides[0], sides[1], sides[2]).unwrap());
    let mut job = Job::default();
    job.reading.ring = Some(ring);
    timed(|| job.run(best).unwrap().program)
}

/// `best` beside the catalogue's lowest ranks, for every shape up to 16x16x16.
pub fn ranks() {
    println!(
        "{}",
        head(&[
            "ring",
            "shapes",
            "at its rank or below",
            "above, on average",
            "slowest (s)"
        ])
    );
    let rows = table("ranks.csv");
    for (ring, column) in [(Ring::Z, "rank_z"), (Ring::Q, "rank_q")] {
        let mut matched = 0;
        let mut excess = 0.0;
        let mut slowest: f64 = 0.0;
        for row in &rows {
            let published: usize = row[column].parse().unwrap();
            let (program, seconds) = best(&row["shape"], ring);
            let rank = program.counts().rank;
            matched += usize::from(rank <= published);
            excess += rank as f64 / published as f64 - 1.0;
            slowest = slowest.max(seconds);
        }
        let percent = 100.0 * excess / rows.len() as f64;
        println!(
            "| {ring} | {} | {matched} | {percent:.2}% | {slowest:.2} |",
            rows.len()
        );
    }
    let (_, seconds) = best("32x32x32", Ring::Z);
    let memory = exact::peak_memory().unwrap_or("not measured".into());
    println!("\n32x32x32: {seconds:.1} s, {memory}");
}
