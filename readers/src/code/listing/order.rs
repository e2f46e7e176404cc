//! Puts equations in an order in which each name is defined before it is used.
//!
//! A paper's two columns and its "where" clauses come in no such order.

use std::collections::HashMap;

use crate::code::outline::Statement;
use crate::code::tokens::{Gap, Kind, Token, outer};

/// The name at the start of `tokens` with its indices, as one word.
fn word(tokens: &[Token]) -> String {
    let is_index = |&at: &usize| tokens[at].text == "[" && tokens[at].gap == Gap::None;
    let end = outer(tokens)
        .skip(1)
        .find(|at| !is_index(at))
        .unwrap_or(tokens.len());
    tokens[..end].iter().map(|token| token.text).collect()
}

/// The statements in the order of their dependence, if no name is assigned twice and that is
/// another order.
pub(super) fn by_dependence<'t, 'a>(
    statements: &[Statement<'t, 'a>],
) -> Option<Vec<Statement<'t, 'a>>> {
    let mut definitions = HashMap::new();
    let mut uses = Vec::new();
    for (number, statement) in statements.iter().enumerate() {
        let Statement::Simple(tokens) = statement else {
            return None;
        };
        let signs: Vec<usize> = outer(tokens)
            .filter(|&at| tokens[at].kind == Kind::Assign)
            .collect();
        let value = signs.last().map_or(tokens.len(), |sign| sign + 1);
        let names = |range: std::ops::Range<usize>| {
            range
                .filter(|&at| tokens[at].kind == Kind::Name)
                .map(|at| word(&tokens[at..]))
        };
        let is_update = signs.iter().any(|&sign| !tokens[sign].is_any(&["=", ":="]));
        if !signs.is_empty()
            && (is_update || names(0..value).any(|name| definitions.insert(name, number).is_some()))
        {
            return None;
        }
        uses.push(names(value..tokens.len()).collect::<Vec<_>>());
    }
    let mut order = Vec::new();
    let mut is_met = vec![false; statements.len()];
    for root in 0..statements.len() {
        let mut path =
            Vec::from_iter((!std::mem::replace(&mut is_met[root], true)).then_some(root));
        while let Some(&number) = path.last() {
            match uses[number].pop().map(|name| definitions.get(&name)) {
                None => order.extend(path.pop()),
                // A circle is left as it is, and is found when its first name is read.
                Some(Some(&needed)) if !std::mem::replace(&mut is_met[needed], true) => {
                    path.push(needed)
                }
                Some(_) => {}
            }
        }
    }
    (!order.is_sorted()).then(|| {
        order
            .into_iter()
            .map(|number| statements[number].clone())
            .collect()
    })
}
