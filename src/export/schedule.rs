//! A schedule as a listing, and the choice of its routine in C.

use fewadds_certificates::{Leg, Number, Op, spell};
use fewadds_readers::Result;
use fewadds_solvers::Schedule;

use super::buffers::on_buffers;
use super::programs::title;
use super::recursion::recursion;

/// The steps as a listing over blocks, in which a name is assigned again and again.
pub(crate) fn schedule_text(schedule: &Schedule) -> String {
    let spec = schedule.program().spec();
    let mut names: Vec<String> = (0..spec.inputs())
        .map(|input| spec.input_name(input))
        .collect();
    names.extend((0..spec.outputs()).map(|output| spec.output_name(output)));
    names.extend((1..=schedule.temporaries()).map(|number| format!("t{number}")));
    let mut text = format!(
        "# {}. Temporaries: {}.\n",
        title(schedule.program()),
        schedule.temporaries()
    );
    if schedule.basis_change(Leg::U).is_some() {
        text += "# This is the core. Its blocks are those of A, B and C in the core's bases.\n";
    }
    for (target, op) in schedule.steps() {
        let expression = match op {
            Op::Scale(constant, x) if *constant == Number::ONE => names[x.0].clone(),
            _ => spell(op, &names),
        };
        text += &format!("{} = {expression}\n", names[*target]);
    }
    text
}

/// A recursion for a matrix product, and a routine on whole buffers for a plain matrix.
pub(crate) fn schedule_in_c(schedule: &Schedule) -> Result<String> {
    if schedule.program().spec().is_bilinear() {
        recursion(schedule)
    } else {
        on_buffers(schedule)
    }
}
