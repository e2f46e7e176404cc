//! Counts the operators and calls that a function spells out. They tell whether one that was not
//! read may be a program.

use crate::code::outline::{Tokens, Unit};
use crate::code::tokens::{Kind, Token};

const PRODUCT_SIGNS: [&str; 5] = ["*", "@", ".*", "&", "&*"];
const PRODUCT_CALLS: [&str; 3] = ["dot", "matmul", "mtimes"];
const SUM_SIGNS: [&str; 6] = ["+", "-", "^", "+=", "-=", "^="];

/// The places at which two values are multiplied. Indices, declarations and constant factors do not
/// count.
pub(super) fn products(unit: &Unit) -> usize {
    count(unit, |before, sign, after| {
        let has_constant = before.kind == Kind::Number || after.kind == Kind::Number;
        let is_sign = sign.is_any(&PRODUCT_SIGNS) && before.ends_operand() && !has_constant;
        let is_method =
            before.is_any(&[".", "::"]) && (sign.text.contains("mul") || sign.text == "times");
        is_sign || ((is_method || sign.is_any(&PRODUCT_CALLS)) && after.text == "(")
    })
}

/// The places at which two values are added, subtracted or joined by XOR.
pub(super) fn sums(unit: &Unit) -> usize {
    count(unit, |before, sign, after| {
        sign.is_any(&SUM_SIGNS) && before.ends_operand() && after.kind != Kind::Number
    })
}

/// How often the body of `unit` calls the function `name`.
pub(super) fn calls(unit: &Unit, name: &str) -> usize {
    let body = &unit.tokens[unit.header_length..];
    let is_call = |pair: &&[Token]| pair[0].text == name && pair[1].is_any(&["(", "<", "::"]);
    body.windows(2).filter(is_call).count()
}

fn count(unit: &Unit, is_site: impl Fn(&Token, &Token, &Token) -> bool) -> usize {
    let mut sites = 0;
    for statement in &unit.statements {
        statement.for_each_part(&mut |tokens| sites += count_in(tokens, &is_site));
    }
    sites
}

fn count_in(tokens: Tokens, is_site: &impl Fn(&Token, &Token, &Token) -> bool) -> usize {
    if tokens.iter().any(|token| token.text == "sizeof") {
        return 0;
    }
    let mut sites = 0;
    // What stands before the first `=` is a target or a type.
    let assignment = tokens.iter().position(|token| token.kind == Kind::Assign);
    let mut at = assignment.unwrap_or(0).max(1);
    while at + 1 < tokens.len() {
        let token = &tokens[at];
        if token.text == "[" && tokens[at - 1].ends_operand() {
            at += token.width();
            continue;
        }
        if is_site(&tokens[at - 1], token, &tokens[at + 1]) {
            sites += 1;
        }
        at += 1;
    }
    sites
}
