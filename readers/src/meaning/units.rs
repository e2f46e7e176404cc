//! Picks the functions of a text that are programs, and the arrays of numbers that they leave
//! behind.

use std::rc::Rc;

use fewadds_certificates::Op;

use super::sites;
use crate::claims::claim::{Claim, Doubt, Part};
use crate::code::follow::{Task, follow};
use crate::code::globals::Globals;
use crate::code::outline::{Outline, Unit, tokens_of};
use crate::code::run::Sought;
use crate::code::table::Table;
use crate::code::tokens::Code;
use crate::support::error::Result;
use crate::text::source::{Fault, Source};

pub(crate) const MAX_FUNCTIONS: usize = 1000;

/// Functions with one of these words in their names are there to compare with, or to try a program.
const FOR_COMPARISON: [&str; 20] = [
    "naive",
    "reference",
    "ref",
    "standard",
    "schoolbook",
    "classical",
    "test",
    "tests",
    "selftest",
    "check",
    "verify",
    "validate",
    "compare",
    "correct",
    "error",
    "benchmark",
    "bench",
    "time",
    "demo",
    "main",
];

/// Hands the functions and the script of `source` to `read`.
pub(crate) fn with_outline<T>(
    source: &Source,
    read: impl FnOnce(&Globals) -> Result<T, Fault>,
) -> Result<T> {
    let attempt = || {
        let code = Code::of(source)?;
        let tokens = tokens_of(&code, source.dialect)?;
        let outline = Outline::of(&tokens, source.dialect)?;
        if let Some(unit) = outline.functions.get(MAX_FUNCTIONS) {
            return Err(
                unit.tokens[0].fault(format!("past the limit of {MAX_FUNCTIONS} functions"))
            );
        }
        read(&Globals::of(&outline, source))
    };
    attempt().map_err(|fault| source.word(fault))
}

/// What came of reading a unit.
pub(crate) struct Attempt {
    pub claim: Result<Claim, Fault>,
    /// Whether it was followed to its end, and computed outputs of the kind that is sought.
    pub is_program: bool,
    /// Whether it was followed to its end, and gives its caller nothing.
    pub gives_nothing: bool,
    /// The functions that did a part of its work, by their numbers in the outline.
    pub callees: Vec<usize>,
}

impl Attempt {
    pub fn failed(fault: Fault) -> Self {
        Self {
            claim: Err(fault),
            is_program: false,
            gives_nothing: false,
            callees: Vec::new(),
        }
    }
}

/// What a function must spell out to be a program.
#[derive(Clone, Copy)]
pub(crate) enum Signs {
    Products,
    Sums { least: usize },
}

/// The programs of a text.
pub(crate) struct Programs {
    pub parts: Vec<Part<'static>>,
    /// If not, the one part is the likeliest unit, and says why it is none.
    pub are_found: bool,
}

struct Candidate<'u> {
    unit: &'u Unit<'u, 'u>,
    attempt: Attempt,
    /// The products or sums that it spells out.
    sites: usize,
    /// Whether it is a program, or may be one.
    is_likely: bool,
    /// Why it is checked only if the caller names it.
    passed_over: Option<Reason>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    /// It is a script or a `main` that tries a function.
    Harness,
    Comparison,
    /// Another program calls it, and so holds its lines.
    Helper,
    /// Another function was not read, and may be the one that is meant.
    Uncertain,
}

/// The programs in the functions and the script of `source`.
pub(crate) fn programs<'o, 'a>(
    globals: &Globals<'o, 'o, 'a>,
    source: &Source,
    signs: Signs,
    mut attempt: impl FnMut(&'o Unit<'o, 'a>) -> Attempt,
) -> Programs {
    let outline = globals.outline;
    let mut candidates = Vec::new();
    for unit in outline.functions.iter().chain([&outline.script]) {
        candidates.push(Candidate::new(unit, attempt(unit), signs));
    }
    add_callers(&mut candidates, signs);
    add_rivals(&mut candidates);
    let are_found = candidates.iter().any(|candidate| candidate.is_likely);
    if !are_found {
        let likeliest = candidates
            .iter_mut()
            .max_by_key(|candidate| (candidate.sites, candidate.unit.statements.len()));
        likeliest.expect("there is a script").is_likely = true;
    }
    pass_over(&mut candidates, Reason::Harness, Candidate::is_harness);
    pass_over(
        &mut candidates,
        Reason::Comparison,
        Candidate::is_comparison,
    );
    pass_over_helpers(&mut candidates);
    candidates.retain(|candidate| candidate.is_likely);
    stop_at_unread(&mut candidates);

    let mut notes = Vec::new();
    for candidate in &candidates {
        if candidate.passed_over == Some(Reason::Comparison) {
            notes.push(format!(
                "the function {} is taken for a comparison, and is not checked",
                candidate.key()
            ));
        }
    }
    let mut parts = Vec::new();
    for candidate in candidates {
        parts.push(candidate.into_part(source, &notes, outline.has_labels));
    }
    Programs { parts, are_found }
}

/// An unread function that calls a program may be the one that is meant.
fn add_callers(candidates: &mut [Candidate], signs: Signs) {
    let mut called: Vec<&str> = Vec::new();
    for candidate in candidates.iter().filter(|candidate| candidate.is_likely) {
        called.push(candidate.unit.name);
    }
    while let Some(name) = called.pop() {
        for candidate in candidates.iter_mut() {
            let is_open =
                !candidate.is_likely && candidate.is_unread() && candidate.takes_inputs(signs);
            if is_open && !candidate.attempt.gives_nothing && sites::calls(candidate.unit, name) > 0
            {
                candidate.is_likely = true;
                candidate.sites = usize::MAX;
                called.push(candidate.unit.name);
            }
        }
    }
}

/// Where all that is read is named as a comparison, an unread function with as many parameters may
/// be what it is compared with.
fn add_rivals(candidates: &mut [Candidate]) {
    let mut counts = Vec::new();
    for candidate in candidates
        .iter()
        .filter(|candidate| candidate.is_likely && !candidate.is_script())
    {
        if !candidate.is_named_as_comparison() {
            return;
        }
        counts.push(candidate.unit.parameters.len());
    }
    for candidate in candidates {
        let may_give = candidate.is_unread() && !candidate.attempt.gives_nothing;
        if may_give
            && counts.contains(&candidate.unit.parameters.len())
            && !candidate.is_named_as_comparison()
        {
            candidate.is_likely = true;
        }
    }
}

/// Passes over the candidates that `applies` to, unless no other would be left.
fn pass_over<'u>(
    candidates: &mut [Candidate<'u>],
    reason: Reason,
    applies: fn(&Candidate<'u>) -> bool,
) {
    if !candidates
        .iter()
        .any(|candidate| candidate.is_checked() && !applies(candidate))
    {
        return;
    }
    for candidate in candidates {
        if candidate.is_checked() && applies(candidate) {
            candidate.passed_over = Some(reason);
        }
    }
}

fn pass_over_helpers(candidates: &mut [Candidate]) {
    for caller in 0..candidates.len() {
        if !candidates[caller].is_checked() || candidates[caller].attempt.claim.is_err() {
            continue;
        }
        for callee in candidates[caller].attempt.callees.clone() {
            let helper = &mut candidates[callee];
            if !helper.is_checked() {
                continue;
            }
            helper.passed_over = Some(Reason::Helper);
            let Ok(of_helper) = &helper.attempt.claim else {
                continue;
            };
            let program = of_helper.program.clone();
            let text = format!(
                "the function that calls {0} is meant; name the other as FILE:{0}",
                helper.key()
            );
            if let Ok(claim) = &mut candidates[caller].attempt.claim
                && claim.program != program
            {
                claim.guess(Doubt::Always, text);
            }
        }
    }
}

/// A function that was read is no verdict on the file while another, which may be the one meant, is
/// unread.
fn stop_at_unread(candidates: &mut [Candidate]) {
    let mut read = Vec::new();
    for candidate in candidates.iter() {
        if candidate.is_checked() && candidate.attempt.claim.is_ok() {
            read.push(candidate.key());
        }
    }
    let unread = candidates
        .iter()
        .rposition(|candidate| candidate.is_checked() && candidate.attempt.claim.is_err());
    let (Some(unread), Some(other)) = (unread, read.first()) else {
        return;
    };
    for (number, candidate) in candidates.iter_mut().enumerate() {
        if number != unread {
            candidate.passed_over.get_or_insert(Reason::Uncertain);
        } else if let Err(fault) = &candidate.attempt.claim {
            let message = format!(
                ". So {} is not read, and it may be the one that is meant; to check {other} alone, name it as FILE:{other}",
                candidate.key()
            );
            candidate.attempt.claim = Err(fault.and(message));
        }
    }
}

impl<'u> Candidate<'u> {
    fn new(unit: &'u Unit<'u, 'u>, attempt: Attempt, signs: Signs) -> Self {
        // No scheme that is worth writing out has fewer products.
        const LEAST_PRODUCTS: usize = 3;
        let (sites, least) = match signs {
            Signs::Products => (
                sites::products(unit) + sites::calls(unit, unit.name),
                LEAST_PRODUCTS,
            ),
            Signs::Sums { least } => (sites::sums(unit), least),
        };
        let mut candidate = Self {
            unit,
            attempt,
            sites,
            is_likely: false,
            passed_over: None,
        };
        let may_be_program = candidate.is_unread()
            && sites >= least
            && (candidate.is_script() || candidate.takes_inputs(signs));
        candidate.is_likely = candidate.attempt.is_program || may_be_program;
        candidate
    }

    fn key(&self) -> &'u str {
        if self.unit.name.is_empty() {
            "script"
        } else {
            self.unit.name
        }
    }

    fn is_checked(&self) -> bool {
        self.is_likely && self.passed_over.is_none()
    }

    fn is_unread(&self) -> bool {
        self.attempt.claim.is_err()
    }

    fn is_script(&self) -> bool {
        self.unit.parameters.is_empty() || self.unit.name == "main"
    }

    fn takes_inputs(&self, signs: Signs) -> bool {
        let least = match signs {
            Signs::Products => 2,
            Signs::Sums { .. } => 1,
        };
        !self.is_script() && self.unit.parameters.len() >= least
    }

    /// Whether it is a script that leaves the work to a function.
    fn is_harness(&self) -> bool {
        const MOST_OWN_SITES: usize = 3;
        let has_own_program = self.attempt.is_program
            && self.attempt.callees.is_empty()
            && self.sites > MOST_OWN_SITES;
        self.is_script()
            && !has_own_program
            && (self.sites <= MOST_OWN_SITES
                || !self.attempt.callees.is_empty()
                || !self.defines_outputs())
    }

    /// Whether it assigns a name such as c11 or y0, as a program of its own would.
    fn defines_outputs(&self) -> bool {
        let mut defines = false;
        for statement in &self.unit.statements {
            statement.for_each_part(&mut |tokens| {
                let name = tokens
                    .first()
                    .map(|first| crate::code::names::Name::plain(first.text));
                defines |= name.is_some_and(|name| name.index_after(&["c", "y", "z"]).is_some());
            });
        }
        defines
    }

    /// Whether it is the plain product, or its name says that it is there to test another. A fast
    /// scheme is neither.
    fn is_comparison(&self) -> bool {
        if self.is_fast_scheme() || sites::calls(self.unit, self.unit.name) > 1 {
            return false;
        }
        let is_loop_nest = self.sites == 1 && self.attempt.callees.is_empty();
        is_loop_nest || self.is_named_as_comparison()
    }

    fn is_named_as_comparison(&self) -> bool {
        let words = words_of(self.unit.name);
        words
            .iter()
            .any(|word| FOR_COMPARISON.contains(&word.as_str()))
    }

    fn is_fast_scheme(&self) -> bool {
        let Ok(claim) = &self.attempt.claim else {
            return false;
        };
        let Some(shape) = claim.spec.shape() else {
            return false;
        };
        let rank = claim
            .program
            .lines
            .iter()
            .filter(|op| matches!(op, Op::Multiply(..)))
            .count();
        self.attempt.callees.is_empty() && rank < shape.dimensions().iter().product()
    }

    fn into_part(self, source: &Source, notes: &[String], has_labels: bool) -> Part<'static> {
        let key = self.key();
        let mut claim = self.attempt.claim.map_err(|fault| source.word(fault));
        if let Ok(claim) = &mut claim {
            if !self.unit.name.is_empty() {
                claim.function = Some(key.into());
            }
            if self.passed_over.is_none() {
                claim.notes.extend_from_slice(notes);
            }
            if has_labels {
                let text = "the numbers in brackets at the ends of lines are equation numbers; write `*` before a factor";
                claim.guess(Doubt::Always, text);
            }
        }
        Part {
            is_passed_over: self.passed_over.is_some(),
            ..Part::new(key, move || claim)
        }
    }
}

/// The words of `naiveProduct` or `naive_product_2`, in lower case.
fn words_of(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut follows_lowercase = false;
    for letter in name.chars() {
        if !letter.is_alphabetic() || (letter.is_uppercase() && follows_lowercase) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut()
            && letter.is_alphabetic()
        {
            word.push(letter.to_ascii_lowercase());
        }
        follows_lowercase = letter.is_lowercase();
    }
    words
}

/// An array of numbers that a unit leaves behind.
pub(crate) struct Array {
    pub name: String,
    pub table: Rc<Table>,
    pub offset: usize,
}

pub(crate) struct Arrays {
    /// Those with two sides or more that were assigned, printed or returned.
    pub found: Vec<Array>,
    /// The first statement that was given one of them, and is not read.
    pub unread: Option<Fault>,
    /// Why the first variable that holds no known value is no array.
    pub first_fault: Option<Fault>,
}

pub(crate) fn arrays_in<'o, 'a>(
    unit: &'o Unit<'o, 'a>,
    globals: &Globals<'o, 'o, 'a>,
) -> Result<Arrays, Fault> {
    let run = follow(Task {
        globals,
        unit,
        sought: Sought::Arrays,
        is_input: &|_| false,
    })?;
    let mut arrays = Arrays {
        found: Vec::new(),
        unread: run.unread,
        first_fault: None,
    };
    for array in run.arrays {
        let is_leg = array.name.len() == 1 && "uvwUVWLRP".contains(&array.name);
        match array.table {
            Ok(table) => arrays.found.push(Array {
                name: array.name,
                table,
                offset: array.offset,
            }),
            Err(fault) if is_leg => return Err(fault),
            Err(fault) => _ = arrays.first_fault.get_or_insert(fault),
        }
    }
    Ok(arrays)
}
