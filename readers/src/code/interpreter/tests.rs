//! The interpreter on trees that are built by hand, under rules that no language needs to have.

use std::cell::Cell;

use fewadds_certificates::Op;

use super::{Task, interpret};
use crate::code::numeric::NumberType;
use crate::code::run::{Held, Run, Sought};
use crate::code::tree::*;
use crate::text::source::Fault;

const RULES: Rules = Rules {
    library: Library {
        rows: &[],
        names: "",
        open_modules: &[],
        synonyms: &[],
        has_keywords: false,
    },
    way_on: "Go on",
    has_block_scopes: false,
    declares_before_value: false,
    renews_loop_variables: false,
    sees_outer_variables: true,
    binds_defaults_early: false,
    ignores_extra_arguments: false,
    has_packages: false,
    has_symbols: false,
    has_types: false,
    has_signed_remainders: false,
    cuts_before_shift: false,
    chains_comparisons: false,
    has_two_nothings: false,
    entries_may_be_blocks: false,
    moves_references: false,
    first_index: 0,
    counts_from_end: false,
    list_storage: Storage::List,
    tuple_storage: Storage::Tuple,
    input_storage: Storage::List,
    matrix_storage: Storage::Dense,
    has_only_matrices: false,
    one_side_is_square: false,
    has_round_indices: false,
    indexes_only_classes_so: false,
    makes_arrays_on_write: false,
    grows_lists: false,
    fills_with_zeros: false,
    arrays_are_addresses: false,
    loops_over_elements: true,
};

type Built = Expression<'static>;

fn at(node: Node<'static>) -> Built {
    Expression { offset: 0, node }
}

fn name(word: &'static str) -> Built {
    at(Node::Name(word))
}

fn number(integer: i64) -> Built {
    at(Node::Number(integer.into(), true))
}

fn element(word: &'static str, index: i64) -> Built {
    at(Node::Index(Box::new(name(word)), vec![number(index)]))
}

fn sum_of_inputs() -> Built {
    at(Node::Sum(vec![
        (false, element("x", 0)),
        (false, element("x", 1)),
    ]))
}

fn assign(target: Built, value: Built) -> Action<'static> {
    Action::Assign(Box::new(Assignment {
        targets: vec![target],
        value,
        names_in_call: None,
    }))
}

fn statements(actions: Vec<Action<'static>>) -> Vec<Statement<'static>> {
    let statement = |action| Statement {
        offset: 0,
        size: 1,
        action,
    };
    actions.into_iter().map(statement).collect()
}

fn function(name: &'static str, actions: Vec<Action<'static>>) -> Function<'static> {
    Function {
        name,
        offset: 0,
        end: 0,
        obstacle: None,
        sees_file: true,
        parameters: Vec::new(),
        results: Vec::new(),
        result_type: None,
        locals: Vec::new(),
        statements: statements(actions),
        reaches: Vec::new(),
    }
}

/// Follows a function of `x` that does `actions`, and returns `result`.
fn follow(
    rules: &'static Rules,
    mut actions: Vec<Action<'static>>,
    result: Built,
) -> Result<Run<'static>, Fault> {
    actions.push(Action::Return(Some(result)));
    let mut checked = function("f", actions);
    checked.parameters.push(Ok(Parameter {
        pattern: name("x"),
        declared: None,
        default: None,
    }));
    let file = File {
        rules,
        script: function("", Vec::new()),
        functions: vec![checked],
        definitions: Default::default(),
        changing: Default::default(),
    };
    interpret(Task {
        file: &file,
        function: &file.functions[0],
        sought: Sought::Circuit,
        is_input: &|_| false,
        allowance: &Cell::new(1000),
    })
}

fn returned(run: Result<Run<'static>, Fault>) -> Held<'static> {
    run.unwrap().results.unwrap()[0].entries[0].held.clone()
}

fn cause(run: Result<Run, Fault>) -> String {
    run.err().unwrap().message.to_string()
}

#[test]
fn a_sum_becomes_a_line() {
    let run = follow(&RULES, Vec::new(), sum_of_inputs()).unwrap();
    assert!(matches!(run.builder.lines(), [Op::Add(..)]));
    assert_eq!(run.inputs.len(), 2);
}

#[test]
fn the_storage_says_whether_two_names_share_an_array() {
    const COPYING: Rules = Rules {
        list_storage: Storage::Owned,
        ..RULES
    };
    let write_through_other_name = |rules| {
        let actions = vec![
            assign(
                name("one"),
                at(Node::List(vec![sum_of_inputs(), sum_of_inputs()])),
            ),
            assign(name("other"), name("one")),
            assign(element("other", 0), number(0)),
        ];
        returned(follow(rules, actions, name("one")))
    };
    assert!(matches!(write_through_other_name(&RULES), Held::Zero));
    assert!(matches!(
        write_through_other_name(&COPYING),
        Held::Wire { .. }
    ));
}

fn new_array(length: i64) -> Built {
    let real = Type::<usize>::of(Some(NumberType::Real { bits: 64 }));
    let declared = real.with_sides(vec![Some(number(length).into())]);
    at(Node::New(Box::new(declared), Vec::new()))
}

#[test]
fn a_new_array_holds_what_the_rules_fill_it_with() {
    const FILLING: Rules = Rules {
        fills_with_zeros: true,
        ..RULES
    };
    let first_entry = |rules| {
        let actions = vec![
            assign(name("t"), new_array(2)),
            assign(element("t", 1), sum_of_inputs()),
        ];
        returned(follow(rules, actions, name("t")))
    };
    assert!(matches!(first_entry(&FILLING), Held::Zero));
    assert!(matches!(first_entry(&RULES), Held::Unknown { .. }));
}

#[test]
fn a_declared_length_bounds_each_index() {
    let actions = vec![
        assign(name("t"), new_array(2)),
        assign(element("t", 2), sum_of_inputs()),
    ];
    assert!(cause(follow(&RULES, actions, name("t"))).starts_with("there is no element 2"));
}

#[test]
fn an_unread_statement_is_refused_only_if_it_may_run() {
    let under = |condition| {
        let then = statements(vec![Action::Unread(Fault::new(0, "unread"))]);
        let branches = Branches {
            condition,
            then,
            otherwise: Vec::new(),
            is_then_the_guard: true,
        };
        follow(
            &RULES,
            vec![Action::If(Box::new(branches))],
            sum_of_inputs(),
        )
    };
    assert!(under(number(0)).is_ok());
    assert!(cause(under(number(1))).starts_with("unread. Go on"));
    assert!(cause(under(element("x", 0))).starts_with("unread"));
}

#[test]
fn a_loop_with_no_end_runs_out_of_steps() {
    let nothing = || statements(vec![Action::Several(Vec::new())]).remove(0);
    let endless = Counted {
        start: nothing(),
        condition: number(1),
        step: nothing(),
        body: Vec::new(),
    };
    let run = follow(
        &RULES,
        vec![Action::Counted(Box::new(endless))],
        sum_of_inputs(),
    );
    assert!(cause(run).starts_with("past the limit on the steps"));
}
