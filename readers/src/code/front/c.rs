//! C, C++ and Java, which are written alike.

use super::language::{Context, Language, Own, WRITE_IN_FORMS, keyword, nothing, word};
use crate::code::numeric::NumberType;
use crate::code::outline::Tokens;
use crate::code::syntax::{between_commas, parse};
use crate::code::tokens::{Kind, Token, find_assignment, inside, split};
use crate::code::tree::Known::*;
use crate::code::tree::{
    Action, Declaration, Expression, Initial, Library, Node, Parameter, Row, Rules, Statement,
    Storage,
};
use crate::text::source::Fault;

pub(super) static C: Language = Language {
    rules: RULES,
    statement,
    parameter,
    words_before_target: |target| target.len() - 1,
    assignment_declares: false,
};

pub(super) static JAVA: Language = Language {
    rules: Rules {
        fills_with_zeros: true,
        ..RULES
    },
    statement,
    parameter,
    words_before_target: |target| target.len() - 1,
    assignment_declares: false,
};

const RULES: Rules = Rules {
    library: Library {
        rows: ROWS,
        names: "std cout cerr clog cin System Arrays Math",
        open_modules: &[""],
        synonyms: &[["std", ""]],
        has_keywords: false,
    },
    way_on: WRITE_IN_FORMS,
    has_block_scopes: true,
    declares_before_value: true,
    renews_loop_variables: false,
    sees_outer_variables: true,
    binds_defaults_early: false,
    ignores_extra_arguments: false,
    has_packages: false,
    has_symbols: false,
    has_types: true,
    has_signed_remainders: true,
    cuts_before_shift: false,
    chains_comparisons: false,
    has_two_nothings: false,
    entries_may_be_blocks: false,
    moves_references: false,
    first_index: 0,
    counts_from_end: false,
    list_storage: Storage::List,
    tuple_storage: Storage::Owned,
    input_storage: Storage::List,
    matrix_storage: Storage::Dense,
    has_only_matrices: false,
    one_side_is_square: false,
    has_round_indices: true,
    indexes_only_classes_so: true,
    makes_arrays_on_write: true,
    grows_lists: false,
    fills_with_zeros: false,
    arrays_are_addresses: true,
    loops_over_elements: false,
};

fn statement<'a>(context: &mut Context<'_, 'a>, tokens: Tokens<'_, 'a>) -> Own<'a> {
    let (first, rest) = keyword(tokens);
    let has_bracket = rest.first().is_some_and(|open| open.text == "(");
    match first {
        "using" if find_assignment(rest).is_none() => nothing(),
        // The file's types are read before any statement.
        "#" if context.is_outermost() && rest.is_empty() => nothing(),
        "using" | "typedef" | "import" | "package" if context.is_outermost() => nothing(),
        "using" | "typedef" | "goto" => Ok(None),
        "throw" => Ok(Some(Action::Raise)),
        "assert" if !rest.is_empty() && !has_bracket => {
            let condition = split(rest, |token| token.is_any(&[",", ":"])).next();
            let condition = condition.filter(|condition| !condition.is_empty());
            Ok(Some(Action::Assert(
                context.expression(condition.unwrap_or(rest)),
            )))
        }
        "delete" if let Some(name) = rest.last().filter(|name| name.kind == Kind::Name) => {
            let at = |node| Expression {
                offset: name.offset(),
                node,
            };
            let free = Box::new(at(Node::Library("free".into())));
            let call = Node::Call(free, vec![at(Node::Name(name.text))]);
            Ok(Some(Action::Evaluate(at(call))))
        }
        _ => declarations(context, tokens),
    }
}

fn may_declare(context: &Context, tokens: Tokens) -> bool {
    let first = &tokens[0];
    let has_name_next = match tokens {
        [_, open, next, ..] if open.is_any(&["(", "["]) => {
            next.is_any(&["*", "&", "]"]) && NumberType::is_word(first.text)
        }
        [_, next, ..] => next.kind == Kind::Name || next.is_any(&["*", "**", "&", "::", "<"]),
        _ => false,
    };
    first.kind == Kind::Name && !context.declared.contains(first.text) && has_name_next
}

fn declarations<'a>(context: &mut Context<'_, 'a>, tokens: Tokens<'_, 'a>) -> Own<'a> {
    if let [first, sign, ..] = tokens
        && NumberType::is_reserved(first.text)
        && sign.kind == Kind::Assign
    {
        return Err(sign.fault("expected a name"));
    }
    if !may_declare(context, tokens) {
        return Ok(None);
    }
    let grammar = context.grammar;
    let Some((base, rest)) = grammar.base_type(tokens, 0)? else {
        return Ok(None);
    };
    if grammar.declarator(&base, rest)?.name.is_none() {
        return Ok(None);
    }
    let mut statements = Vec::new();
    for part in between_commas(rest)? {
        let declarator = grammar.declarator(&base, part)?;
        let name = declarator
            .name
            .ok_or_else(|| part[0].fault("expected a name"))?;
        // At the top of a file, brackets after a name make it a function's prototype.
        if context.is_outermost() && declarator.rest.first().is_some_and(|open| open.text == "(") {
            continue;
        }
        if declarator.declared.is_reference {
            return Err(name.fault(format!(
                "{} is a reference, which is not followed",
                name.text
            )));
        }
        context.declared.insert(name.text);
        let declaration = Declaration {
            name: word(name),
            declared: declarator.declared,
            initial: initial(context, declarator.rest)?,
        };
        statements.push(Statement {
            offset: tokens[0].offset(),
            size: 0,
            action: Action::Declare(Box::new(declaration)),
        });
    }
    Ok(Some(Action::Several(statements)))
}

/// What follows the name in a declaration.
fn initial<'a>(context: &Context<'_, 'a>, rest: Tokens<'_, 'a>) -> Result<Initial<'a>, Fault> {
    let is_bracket = |open: &Token, text: &str| open.text == text && open.width() == rest.len();
    match rest {
        [] => Ok(Initial::Unset),
        [sign, value @ ..] if sign.text == "=" && !value.is_empty() => {
            Ok(Initial::Value(parse(value, context.grammar)?))
        }
        [open, ..] if is_bracket(open, "{") => Ok(Initial::Value(parse(rest, context.grammar)?)),
        [open, ..] if is_bracket(open, "(") => {
            let parts = between_commas(inside(rest))?.into_iter();
            Ok(Initial::Constructed(
                parts.map(|part| context.expression(part)).collect(),
            ))
        }
        [other, ..] => Err(other.fault(format!("expected `=` or `;`, found {:?}", other.text))),
    }
}

fn parameter<'a>(
    context: &mut Context<'_, 'a>,
    tokens: Tokens<'_, 'a>,
) -> Result<Parameter<'a>, Fault> {
    let (head, default) = context.head_and_default(tokens);
    let unread = || tokens[0].fault("this parameter is not read");
    let (base, rest) = context.grammar.base_type(head, 0)?.ok_or_else(unread)?;
    let declarator = context.grammar.declarator(&base, rest)?;
    let name = declarator
        .name
        .filter(|_| declarator.rest.is_empty())
        .ok_or_else(unread)?;
    let mut declared = declarator.declared;
    // An array is passed as a pointer.
    declared.is_pointer |=
        !declared.sides.is_empty() && !declared.is_owned && !declared.is_reference;
    Ok(Parameter {
        pattern: Expression {
            offset: name.offset(),
            node: Node::Name(name.text),
        },
        declared: Some(declared),
        default,
    })
}

const ROWS: &[Row] = &[
    (
        "",
        "printf fprintf puts putchar fflush abs fabs fabsf labs llabs sqrt fmax srand time clock setw setprecision",
        Looks(usize::MAX),
    ),
    (
        "System",
        "out.println out.print out.printf err.println",
        Looks(usize::MAX),
    ),
    (
        "Arrays",
        "toString deepToString equals deepEquals",
        Looks(usize::MAX),
    ),
    ("Math", "abs max min", Looks(usize::MAX)),
    ("", "assert static_assert _Static_assert", Asserts),
    ("", "exit abort", Stops),
    ("", "rand drand48", Data),
    ("", "scanf", Scans),
    ("", "malloc", Memory),
    ("", "calloc", ZeroedMemory),
    ("", "memset", Memset),
    (".", "size", Length),
    (".", "empty rows cols", Measures),
    (".", "push_back", Append),
    (".", "resize assign", Resize),
    ("", "free", Free),
    ("", "memcpy memmove", Memcpy),
    (":", "length", Length),
];
