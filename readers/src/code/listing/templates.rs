//! Writes out an equation such as `M_i = u_i v_i`, for each `M_1`, `M_2`, … that the listing uses.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use crate::code::outline::{Statement, Unit};
use crate::code::tokens::{Kind, Token};

/// The equations that each template stands for, by its number among the statements.
#[derive(Default)]
pub(super) struct Templates<'a>(BTreeMap<usize, Vec<Vec<Token<'a>>>>);

/// `M` and `i`, for `M_i`.
fn stem_and_index<'a>(token: &Token<'a>) -> Option<(&'a str, &'a str)> {
    token
        .text
        .rsplit_once('_')
        .filter(|_| token.kind == Kind::Name)
}

/// Whether `tokens` define a name by others, and all of them have the same letter for an index.
fn is_template(tokens: &[Token]) -> bool {
    let [target, sign, value @ ..] = tokens else {
        return false;
    };
    let Some((_, index)) = stem_and_index(target) else {
        return false;
    };
    let is_letter = matches!(index, "i" | "j" | "k" | "l" | "r" | "s" | "t" | "ell");
    let has_index = |name: &Token| stem_and_index(name).is_some_and(|name| name.1 == index);
    is_letter
        && sign.is_any(&["=", ":="])
        && value.iter().any(has_index)
        && value
            .iter()
            .all(|token| has_index(token) || token.is_any(&["*", "+", "-", "(", ")"]))
}

impl<'a> Templates<'a> {
    pub fn of(unit: &Unit<'_, 'a>) -> Self {
        let mut templates = Self::default();
        let equations = unit
            .statements
            .iter()
            .enumerate()
            .filter_map(|(number, statement)| match statement {
                Statement::Simple(tokens) => Some((number, *tokens)),
                _ => None,
            });
        if !equations.clone().any(|(_, tokens)| is_template(tokens)) {
            return templates;
        }
        let is_assigned = |pair: &&[Token]| pair[1].kind == Kind::Assign;
        let assigned: HashSet<&str> = unit
            .tokens
            .windows(2)
            .filter(is_assigned)
            .map(|pair| pair[0].text)
            .collect();
        let mut first_uses: HashMap<(&str, usize), &Token> = HashMap::new();
        for token in unit.tokens {
            if let Some((stem, index)) = stem_and_index(token)
                && let Ok(index) = index.parse()
            {
                first_uses.entry((stem, index)).or_insert(token);
            }
        }
        for (number, tokens) in equations.filter(|(_, tokens)| is_template(tokens)) {
            // Then `u_i` is a name like any other.
            if tokens[2..]
                .iter()
                .any(|token| assigned.contains(token.text))
            {
                continue;
            }
            let stem = stem_and_index(&tokens[0]).map(|name| name.0);
            let mut indices = Vec::new();
            for (name, token) in &first_uses {
                if Some(name.0) == stem && !assigned.contains(token.text) {
                    indices.push(name.1);
                }
            }
            indices.sort_unstable();
            let with_index = |index: usize| {
                let instance = |token: &Token<'a>| match stem_and_index(token) {
                    Some((stem, _)) => {
                        let name = first_uses.get(&(stem, index))?;
                        Some(name.in_place_of(name, token.gap))
                    }
                    None => Some(*token),
                };
                tokens.iter().map(instance).collect()
            };
            templates
                .0
                .insert(number, indices.into_iter().filter_map(with_index).collect());
        }
        templates
    }

    /// `statements`, with each template written out.
    pub fn expanded<'t>(
        &'t self,
        statements: &'t [Statement<'t, 'a>],
    ) -> Cow<'t, [Statement<'t, 'a>]> {
        if self.0.is_empty() {
            return Cow::Borrowed(statements);
        }
        let mut expanded = Vec::new();
        for (number, statement) in statements.iter().enumerate() {
            match self.0.get(&number) {
                Some(equations) => {
                    expanded.extend(equations.iter().map(|tokens| Statement::Simple(tokens)))
                }
                None => expanded.push(statement.clone()),
            }
        }
        Cow::Owned(expanded)
    }
}
