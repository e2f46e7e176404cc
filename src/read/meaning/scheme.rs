//! A function or a script as a scheme: which names are the entries of A, B and C.

use fewadds_certificates::Leg;

use super::numbering::{Entry, Numbering, spelled};
use super::outputs::{drop_scalars_beside_arrays, elements, finish};
use crate::read::builder::Builder;
use crate::read::claim::{Claim, Doubt};
use crate::read::code::items::Item;
use crate::read::code::names::Name;
use crate::read::code::outline::{Outline, Unit};
use crate::read::code::run::{Assigned, Run, run};
use crate::read::code::tokens::Kind;
use crate::read::request::{Request, Third};
use crate::read::text::source::Fault;

/// The stems of the entries of A, B and C.
struct Letters<'a>([&'a str; 3]);

impl<'a> Letters<'a> {
    fn of(unit: &Unit<'_, 'a>) -> Self {
        let stem = |word: &'a str| Name::plain(word).stem();
        let is_parameter =
            |letter: &str| unit.parameters.iter().any(|word| stem(word).eq_ignore_ascii_case(letter));
        let starts_with = |word: &str, letter: &str| {
            word.split(|c: char| !c.is_alphabetic())
                .next()
                .is_some_and(|start| start.eq_ignore_ascii_case(letter))
        };
        let has = |letter: &str| {
            unit.tokens.iter().any(|token| token.kind == Kind::Name && starts_with(token.text, letter))
        };
        let is_written = |word: &&str| unit.statements.iter().any(|statement| statement.starts_with(word));
        let (written, read): (Vec<&str>, Vec<&str>) = unit.parameters.iter().copied().partition(is_written);
        let output = written.first().copied().filter(|_| !is_parameter("c")).map_or("c", stem);
        match read[..] {
            _ if is_parameter("a") && is_parameter("b") => {
                Self(["a", "b", if matches!(output, "a" | "A" | "b" | "B") { "c" } else { output }])
            }
            [left, right, ..] if stem(left) != stem(right) => Self([stem(left), stem(right), output]),
            _ if !has("a") && has("x") && has("y") => Self(["x", "y", "z"]),
            _ => Self(["a", "b", "c"]),
        }
    }

    fn matrix(&self, name: &Name) -> Option<Leg> {
        let stem = name.stem();
        self.0.iter().position(|letter| stem.eq_ignore_ascii_case(letter)).map(|letter| Leg::ALL[letter])
    }

    fn leg(&self, name: &Name) -> Option<Leg> {
        self.matrix(name).filter(|_| matches!(name.digits().count() + name.indices.len(), 1 | 2))
    }

    fn is_input(&self, name: &Name) -> bool {
        matches!(self.leg(name), Some(Leg::U | Leg::V))
    }
}

/// A unit that has been followed in search of a scheme.
pub(crate) struct Followed<'a> {
    pub run: Run<'a>,
    builder: Builder,
    letters: Letters<'a>,
    /// The entries of C, and whether they are the elements of a list.
    outputs: Vec<Assigned<'a>>,
    is_list: bool,
}

impl<'a> Followed<'a> {
    pub fn of(unit: &Unit<'_, 'a>, outline: &Outline<'_, 'a>, request: &Request) -> Result<Self, Fault> {
        let (letters, mut builder, dialect) = (Letters::of(unit), Builder::default(), request.source.dialect);
        let run = run(unit, outline, dialect, &|name| letters.is_input(name), &mut builder)?;
        let first = dialect.first_index().unwrap_or(1);
        let has_values = |array: &&Assigned| {
            array
                .item
                .as_ref()
                .map_or(true, |item| item.leaves(0).iter().any(|leaf| matches!(leaf.1, Item::Value(..))))
        };
        // What a function assigns to a scalar or a list of its own is lost, unless it is returned.
        let is_kept = |output: &&Assigned| {
            unit.name.is_empty()
                || !output.name.indices.is_empty()
                || unit.parameters.contains(&output.name.word)
        };
        let named = || {
            run.assigned.iter().filter(|output| letters.matrix(&output.name) == Some(Leg::W)).filter(is_kept)
        };
        let mut entries: Vec<Assigned> =
            named().filter(|output| letters.leg(&output.name).is_some()).cloned().collect();
        drop_scalars_beside_arrays(&mut entries, dialect);
        let mut wholes = named().filter(|output| output.name.numbers().is_empty()).filter(has_values);
        let whole = wholes.rfind(|whole| entries.is_empty() || matches!(whole.item, Ok(Item::List(_))));
        let (outputs, is_list) = match run.returned.as_ref().filter(has_values).or(whole) {
            Some(array) => (elements(array, first), true),
            None => (entries, false),
        };
        Ok(Self { run, builder, letters, outputs, is_list })
    }

    /// Whether it multiplies, and has outputs.
    pub fn is_scheme(&self) -> bool {
        (self.run.has_products || self.run.unread_products > 1) && !self.outputs.is_empty()
    }

    pub fn into_claim(self, request: &Request) -> Result<Claim, Fault> {
        let Self { mut run, mut builder, letters, outputs, is_list } = self;
        let (dialect, end) = (request.source.dialect, request.source.end());
        if let Some(fault) = outputs
            .iter()
            .find_map(|output| output.item.as_ref().err())
            .filter(|_| is_list || !run.has_products)
        {
            return Err(fault.clone());
        }
        let entry = |name: &Name<'a>, offset: usize| Entry {
            name: name.clone(),
            leg: letters.leg(name).unwrap_or(Leg::W),
            offset,
        };
        let mut entries: Vec<Entry> = run.inputs.iter().map(|(name, offset)| entry(name, *offset)).collect();
        // A list's indices are all that matters of its name.
        let of_output = |output: &Assigned<'a>| match is_list {
            true => Entry {
                name: Name { word: "", indices: output.name.indices.clone() },
                leg: Leg::W,
                offset: output.offset,
            },
            false => entry(&output.name, output.offset),
        };
        entries.extend(outputs.iter().map(of_output));
        let numbering = Numbering::of(&entries, is_list.then_some(outputs.len()), request)
            .map_err(|fault| outputs.iter().find_map(|output| output.item.clone().err()).unwrap_or(fault))?;
        let goal = &numbering.goal;
        let is_flat = outputs.iter().all(|output| {
            output.name.indices.len() == 1 && (is_list || output.name.digits().next().is_none())
        });
        let is_indexed = outputs.iter().all(|output| output.name.digits().next().is_none());
        let of_c = match dialect.first_index() {
            first if is_list => numbering.of_array(first.unwrap_or(1), is_flat),
            Some(first) if is_indexed && request.conventions.first_index.is_none() => {
                numbering.of_array(first, is_flat)
            }
            _ => numbering.clone(),
        };
        let arrange = |is_transposed: bool| {
            let mut arranged: Vec<Option<&Assigned>> = vec![None; goal.outputs()];
            for (output, entry) in outputs.iter().zip(&entries[run.inputs.len()..]) {
                let index = match of_c.index(entry, is_transposed) {
                    Ok(index) => index,
                    Err(_) if is_list && outputs.len() == 1 && arranged.len() == 1 => 0,
                    // A temporary may have a name like c99.
                    Err(_) if !is_list && output.name.indices.is_empty() => continue,
                    Err(fault) => return Err(fault),
                };
                if arranged[index].replace(output).is_some() {
                    return Err(Fault::new(
                        output.offset,
                        "this entry of C is also assigned in another spelling, so its value is ambiguous",
                    ));
                }
            }
            let missing = |index| {
                let name = goal.output_name(index);
                let need = goal.shape().map_or("counting from 0".into(), |shape| {
                    format!("counting from 1, which a product of shape {shape} needs")
                });
                Fault::new(end, format!("the listing never defines {name}, {need}"))
            };
            arranged
                .iter()
                .enumerate()
                .map(|(index, output)| output.ok_or_else(|| missing(index)))
                .collect::<Result<Vec<_>, _>>()
        };
        let (arranged, is_guessed) = match request.conventions.third {
            Some(third) => (arrange(third == Third::Ct)?, false),
            None => arrange(false)
                .map(|arranged| (arranged, false))
                .or_else(|fault| Ok((arrange(true).map_err(|_| fault)?, true)))?,
        };
        let finished = finish(&arranged, &mut run, &mut builder, &|name| letters.is_input(name), request)?;
        let place = |(name, offset): &(Name<'a>, usize)| {
            let entry = entry(name, *offset);
            Ok(goal.inputs_of(entry.leg).start + numbering.index(&entry, false)?)
        };
        let places = run.inputs.iter().map(place).collect::<Result<Vec<_>, Fault>>()?;
        let mut claim =
            finished.complete(builder.finish(goal.clone(), &finished.values, |input| places[input]), &run);
        claim.input_names =
            places.into_iter().zip(run.inputs.iter().map(|input| spelled(&input.0, dialect))).collect();
        let own_name = |output: &&Assigned| {
            format!(
                "{}{}",
                if output.name.word.is_empty() { "C" } else { "" },
                spelled(&output.name, dialect)
            )
        };
        claim.output_names = arranged.iter().map(own_name).enumerate().collect();
        numbering.confess(&mut claim, request);
        claim.file_order = numbering.file_order(is_guessed);
        if is_guessed {
            claim.guess(
                Doubt::None,
                "the outputs are those of C transposed, since they have its sides (--third)",
            );
        }
        if is_flat && goal.shape().is_some() && request.conventions.entries.is_none() && claim.is_sure() {
            claim.guess(Doubt::None, "the outputs are one run of the entries of C (--entries, --third)");
        }
        Ok(claim)
    }
}
