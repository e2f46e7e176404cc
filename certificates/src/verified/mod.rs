//! The checker's front door, and the type that only it can make.

mod bound_text;
pub(crate) mod bounds;
pub(crate) mod certificate;
mod lifts;
mod listing;
pub(crate) mod provenance;

use std::any::Any;
use std::collections::BTreeSet;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use bounds::Bounds;
use num_bigint::BigInt;
use provenance::Provenance;

use crate::algebra::echelon::{independent, independent_mod};
use crate::algebra::limits::Work;
use crate::evidence::lift::NoLiftProof;
use crate::program::evaluate::{Evaluation, evaluate};
use crate::program::expand::first_mismatch;
use crate::program::layout::Layout;
use crate::program::refute::refutation;
use crate::{
    Basis, Circuit, Counts, Form, Leg, LegProgram, Matrix, Op, Prime, Program, Rejection, Ring,
    Spec, Tally, Wires,
};

/// A program that the checker has accepted, with what it counted. See the crate's example.
#[derive(Clone, Debug)]
pub struct Verified {
    // The large parts never change, so copies share them.
    spec: Arc<Spec>,
    ring: Ring,
    program: Arc<Program>,
    layout: Arc<Layout>,
    legs: Arc<[Matrix]>,
    tallies: Vec<[Tally; 2]>,
    counted_whole: Option<String>,
    /// The values that the core of a plain matrix reads, in a free basis.
    generators: Vec<Form>,
    /// Only for a program that is taken to be in place.
    wires: Option<Arc<Wires>>,
    proofs: Proofs,
    provenance: Provenance,
}

/// The checked evidence about a program.
#[derive(Clone, Debug, Default)]
struct Proofs {
    bounds: Bounds,
    no_lift: Option<NoLiftProof>,
    view: View,
}

/// Room for the same facts in other types, which a getter that returns a reference must keep
/// somewhere.
type View = OnceLock<Arc<AssertUnwindSafe<Box<dyn Any + Send + Sync>>>>;

impl Verified {
    /// Checks that `program` computes `spec` over `ring`, for entries that do not commute.
    ///
    /// A program over Q that needs no denominator is accepted over Z. One whose basis changes are
    /// not square is accepted in a fixed basis, with all its lines counted.
    pub fn new(spec: Spec, ring: Ring, mut program: Program) -> Result<Self, Rejection> {
        spec.check_size()?;
        program.check_structure(spec.inputs(), spec.outputs())?;
        let spec = match spec {
            Spec::Matrix(matrix) if ring == Ring::F2 => {
                if let Some(entry) = matrix.entries().find(|entry| entry.parity().is_none()) {
                    return Err(Rejection::Malformed(format!(
                        "the entry {entry} has no value mod 2"
                    )));
                }
                Spec::Matrix(matrix.mod_two())
            }
            Spec::Tensor(tensor) if tensor.is_binary() && ring != Ring::F2 => {
                return Err(Rejection::Malformed(format!(
                    "{tensor} is a product over F2, so it cannot be checked over {ring}"
                )));
            }
            other => other,
        };
        let ring = narrowest_ring(&program, ring)?;
        // A wrong output is the better message, so a fault in the layout waits for that check.
        let layout = Layout::new(&spec, &program);
        let mut counted_whole = layout
            .as_ref()
            .ok()
            .and_then(|layout| layout.basis_fault(&spec, &program));
        counted_whole = counted_whole.or_else(|| {
            program
                .core
                .as_ref()
                .and_then(|_| spec.free_basis_fault(ring))
        });
        // A correct scheme's generators are independent, but a plain matrix of deficient rank could
        // hide its rows in a singular map.
        let has_generators =
            !spec.is_bilinear() && program.core.is_some() && counted_whole.is_none();
        let mut wanted = program.outputs.clone();
        if has_generators && let Ok(layout) = &layout {
            wanted.extend(layout.interface(&program, Leg::U));
        }
        let mut evaluation = evaluate(&program, spec.inputs(), &wanted, ring)?;
        let mut generators = evaluation.outputs.split_off(program.outputs.len());
        if let Some(mismatch) = first_mismatch(&spec, &evaluation, ring == Ring::F2)? {
            return Err(refutation(&spec, ring, evaluation, mismatch));
        }
        let layout = layout?;
        if !independent_over(ring, &generators, &mut Work::default())? {
            counted_whole = Some("the basis change is not invertible".into());
        }
        if counted_whole.is_some() {
            program.core = None;
            generators = Vec::new();
        }
        let legs = legs(&spec, evaluation);
        let tallies = layout.tallies(&spec, &program);
        let provenance = Provenance::default();
        Ok(Self {
            spec: spec.into(),
            ring,
            program: program.into(),
            layout: layout.into(),
            legs: legs.into(),
            tallies,
            counted_whole,
            generators,
            wires: None,
            proofs: Proofs::default(),
            provenance,
        })
    }

    /// Its circuit, if it is for a plain matrix of numbers in a fixed basis, and takes adders and
    /// shifts alone.
    pub fn shifts_and_adders(&self) -> Option<Circuit> {
        if self.spec.is_bilinear() || self.ring == Ring::F2 || self.basis() == Basis::Free {
            return None;
        }
        let circuit = self.leg_program(Leg::U).core;
        circuit.first_multiplier().is_none().then_some(circuit)
    }

    /// Checks that its lines, in their order, run in place, and keeps their wires.
    pub fn in_place(mut self) -> Result<Self, Rejection> {
        if self.spec.is_bilinear() || self.ring != Ring::F2 || self.basis() == Basis::Free {
            return Err(Rejection::Malformed(format!(
                "a program in place is for a plain matrix over F2 in a fixed basis, and this is for {} over {} in a {} basis",
                self.spec,
                self.ring,
                self.basis()
            )));
        }
        let wires = self.leg_program(Leg::U).core.wires()?;
        if wires.targets.len() != self.counts().additions {
            return Err(Rejection::NotInPlace("it adds a zero".into()));
        }
        self.wires = Some(wires.into());
        Ok(self)
    }

    /// Its wires, if it was checked to be [in place](Self::in_place).
    pub fn wires(&self) -> Option<&Wires> {
        self.wires.as_deref()
    }

    /// Records how the program was made. Nothing in `provenance` is a claim.
    pub fn with_provenance(self, provenance: Provenance) -> Self {
        Self { provenance, ..self }
    }

    /// This program, with no bound and no proof about a lift.
    pub fn without_evidence(self) -> Self {
        Self {
            proofs: Proofs::default(),
            ..self
        }
    }

    /// The evidence, for a change. No view of it holds any longer.
    fn proofs_mut(&mut self) -> &mut Proofs {
        self.proofs.view = View::default();
        &mut self.proofs
    }

    /// What `make` gives, made once. All callers must ask for the same type.
    pub(crate) fn view<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let view = self
            .proofs
            .view
            .get_or_init(|| Arc::new(AssertUnwindSafe(Box::new(make()))));
        view.0.downcast_ref().expect("there is one kind of view")
    }

    /// What the program computes.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Where the program is valid.
    pub fn ring(&self) -> Ring {
        self.ring
    }

    /// The basis model in which the program was counted.
    pub fn basis(&self) -> Basis {
        self.program.basis()
    }

    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// U, V and W, with a row for each product; or the one plain matrix.
    pub fn legs(&self) -> &[Matrix] {
        &self.legs
    }

    /// The leg that an input or a line's value belongs to: W for a product, none for a zero.
    pub fn leg_of(&self, value: usize) -> Option<Leg> {
        self.layout.legs[value]
    }

    /// One leg's part of the program.
    pub fn leg_program(&self, leg: Leg) -> LegProgram {
        LegProgram::cut(&self.spec, &self.program, &self.layout, leg)
    }

    /// The operations of one leg in the core.
    pub fn core_tally(&self, leg: Leg) -> Tally {
        self.tallies[leg as usize][0]
    }

    /// The operations of one leg's basis change.
    pub fn basis_tally(&self, leg: Leg) -> Tally {
        self.tallies[leg as usize][1]
    }

    /// For U, V and W, the most additions on a path through the leg's core as it runs.
    pub fn depths(&self) -> [usize; 3] {
        self.layout.depths(&self.program)
    }

    /// The depth of the deepest leg.
    pub fn depth(&self) -> usize {
        self.depths().into_iter().max().unwrap_or(0)
    }

    /// The totals.
    pub fn counts(&self) -> Counts {
        let total = |count: fn(&[Tally; 2]) -> usize| self.tallies.iter().map(count).sum();
        Counts {
            rank: self
                .program
                .lines
                .iter()
                .filter(|op| matches!(op, Op::Multiply(..)))
                .count(),
            additions: total(|[core, _]| core.additions),
            negations: total(|[core, _]| core.negations),
            scalings: total(|[core, _]| core.scalings),
            basis_additions: total(|[_, basis]| basis.additions),
        }
    }

    /// The denominators that a program over Q needs.
    pub fn denominators(&self) -> BTreeSet<BigInt> {
        let fractions = self
            .program
            .constants()
            .filter(|(_, x)| self.ring == Ring::Q && !x.is_integer());
        fractions
            .map(|(_, x)| x.to_ratio().denom().clone())
            .collect()
    }

    /// Why a program that asked for a free basis was counted as a whole.
    pub fn counted_whole(&self) -> Option<&str> {
        self.counted_whole.as_deref()
    }

    /// The checked proof that there is no lift.
    pub fn no_lift_proof(&self) -> Option<&NoLiftProof> {
        self.proofs.no_lift.as_ref()
    }

    /// How the program was made.
    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }
}

fn narrowest_ring(program: &Program, stated: Ring) -> Result<Ring, Rejection> {
    let mut fractions = program
        .constants()
        .filter(|(_, x)| !x.is_integer())
        .map(|(line, x)| (line, x.clone()));
    match stated {
        Ring::Z => fractions.next().map_or(Ok(Ring::Z), |(line, constant)| {
            Err(Rejection::NotOverZ { line, constant })
        }),
        Ring::Q => Ok(if fractions.next().is_some() {
            Ring::Q
        } else {
            Ring::Z
        }),
        Ring::F2 => match fractions.find(|(_, x)| x.parity().is_none()) {
            Some((line, constant)) => Err(Rejection::NoValueModTwo { line, constant }),
            None => Ok(Ring::F2),
        },
    }
}

fn independent_over(ring: Ring, forms: &[Form], work: &mut Work) -> Result<bool, Rejection> {
    if ring == Ring::F2 {
        independent_mod(Prime::Two, forms, work)
    } else {
        independent(forms, work)
    }
}

/// Reads the legs off the evaluation of a bilinear program.
fn legs(spec: &Spec, evaluation: Evaluation) -> Vec<Matrix> {
    if !spec.is_bilinear() {
        return vec![Matrix {
            columns: spec.inputs(),
            rows: evaluation.outputs,
        }];
    }
    let shifted = |form: &Form, by: usize| {
        Form::from_terms(form.terms().iter().map(|(atom, x)| (atom - by, x.clone())))
    };
    let [a_entries, b_entries, _] = spec.sizes();
    let products = &evaluation.products;
    let outputs = evaluation
        .outputs
        .iter()
        .map(|form| shifted(form, spec.inputs()));
    vec![
        Matrix {
            columns: a_entries,
            rows: products
                .iter()
                .map(|product| product.left.clone())
                .collect(),
        },
        Matrix {
            columns: b_entries,
            rows: products
                .iter()
                .map(|product| shifted(&product.right, a_entries))
                .collect(),
        },
        Matrix {
            columns: products.len(),
            rows: outputs.collect(),
        }
        .transposed(),
    ]
}
