//! Names the values of an accepted program, and writes it as text.

use std::collections::HashMap;

use super::Verified;
use crate::{Leg, Listing, Op, Value, spell};

impl Verified {
    /// A name for every value. An output's line bears the output's name.
    pub fn value_names(&self) -> Vec<String> {
        let spec = self.spec();
        let program = self.program();
        let output_of: HashMap<Value, usize> = program
            .outputs
            .iter()
            .enumerate()
            .rev()
            .map(|(output, value)| (*value, output))
            .collect();
        let mut names: Vec<String> = (0..spec.inputs())
            .map(|input| spec.input_name(input))
            .collect();
        let mut used: HashMap<char, usize> = HashMap::new();
        for (line, op) in program.lines.iter().enumerate() {
            let in_core = program.core_lines().contains(&line);
            let letter = match (op, self.leg_of(names.len())) {
                _ if !spec.is_bilinear() => {
                    if in_core {
                        't'
                    } else {
                        'g'
                    }
                }
                (Op::Multiply(..), _) => 'm',
                (_, leg) => [['x', 'y', 'z'], ['u', 'v', 'w']][usize::from(in_core)]
                    [leg.unwrap_or(Leg::U) as usize],
            };
            names.push(match output_of.get(&Value(names.len())) {
                Some(&output) if letter != 'm' => spec.output_name(output),
                _ => format!(
                    "{letter}{}",
                    used.entry(letter)
                        .and_modify(|count| *count += 1)
                        .or_insert(1)
                ),
            });
        }
        names
    }

    /// The program as text.
    pub fn listing(&self) -> Listing {
        let program = self.program();
        let names = self.value_names();
        let line_names = &names[self.spec().inputs()..];
        let mut before: Vec<String> = program
            .lines
            .iter()
            .zip(line_names)
            .map(|(op, name)| format!("{name} = {}", spell(op, &names)))
            .collect();
        let mut after = before.split_off(program.core_lines().end);
        let mut core = before.split_off(program.core_lines().start);
        let copies = program
            .outputs
            .iter()
            .enumerate()
            .map(|(output, value)| (self.spec().output_name(output), &names[value.0]));
        let last = if after.is_empty() {
            &mut core
        } else {
            &mut after
        };
        last.extend(
            copies
                .filter(|(output, name)| output != *name)
                .map(|(output, name)| format!("{output} = {name}")),
        );
        Listing {
            before,
            core,
            after,
        }
    }
}
