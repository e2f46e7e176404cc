//! What each front end says of its language.

use crate::code::globals::Globals;
use crate::code::numeric::NumberType;
use crate::code::outline::{Outline, tokens_of};
use crate::code::tokens::Code;
use crate::code::tree::{Action, Definition, File, Function, Statement};
use crate::text::source::Source;

/// Hands `look` the tree of the file `name`.
fn with_tree(name: &str, text: &str, look: impl FnOnce(&File)) {
    let source = Source::of_text(name, text.into());
    let code = Code::of(&source).unwrap();
    let tokens = tokens_of(&code, source.dialect).unwrap();
    let outline = Outline::of(&tokens, source.dialect).unwrap();
    look(Globals::of(&outline, &source).file.as_ref().unwrap());
}

/// The first action of `function` that holds no others.
fn first_action<'t, 'a>(function: &'t Function<'a>) -> &'t Action<'a> {
    let mut statements: &[Statement] = &function.statements;
    while let Action::Several(inner) | Action::Block(inner) = &statements[0].action {
        statements = inner;
    }
    &statements[0].action
}

#[test]
fn a_declaration_of_c_states_its_type_and_sides() {
    with_tree("f.c", "void f(void) { static float t[2][3]; }", |file| {
        let Action::Declare(declaration) = first_action(&file.functions[0]) else {
            panic!("this is no declaration");
        };
        let declared = &declaration.declared;
        assert_eq!(declared.number, Some(NumberType::Real { bits: 32 }));
        assert_eq!(declared.sides.iter().flatten().count(), 2);
        assert!(declared.is_static && !declared.is_pointer);
    });
}

#[test]
fn only_java_fills_a_new_array() {
    let with_delete = "void f(double *p) { delete[] p; }";
    for (name, text, fills) in [
        ("f.cpp", with_delete, false),
        ("text", &format!("#include <array>\n{with_delete}"), false),
        (
            "F.java",
            "class F { static void f(int n) { n = 1; } }",
            true,
        ),
        ("text", "static void f(double[] p) {\n}", true),
    ] {
        with_tree(name, text, |file| {
            assert_eq!(file.rules.fills_with_zeros, fills, "{text}")
        });
    }
}

#[test]
fn python_makes_a_name_local_wherever_it_is_assigned() {
    let text = "def f(a):\n    global g\n    a = t\n    g = 1\n    if a:\n        t = 2\n";
    with_tree("f.py", text, |file| {
        assert_eq!(file.functions[0].locals, ["t"])
    });
}

#[test]
fn javascript_hoists_var_and_not_let() {
    let text = "function f(a) { { var hoisted = 1; let own = 2; } }";
    with_tree("f.js", text, |file| {
        assert_eq!(file.functions[0].locals, ["hoisted"])
    });
}

#[test]
fn a_name_of_the_file_has_one_definition_or_is_ambiguous() {
    let text = "import numpy as np\nONCE = 1\ndef twice():\n    pass\ndef twice():\n    pass\n";
    with_tree("f.py", text, |file| {
        assert_eq!(file.definitions["np"], Definition::Library("numpy".into()));
        assert_eq!(file.definitions["ONCE"], Definition::Variable(1));
        assert_eq!(file.definitions["twice"], Definition::Ambiguous);
    });
}

#[test]
fn a_nested_function_of_matlab_that_writes_an_outer_variable_cannot_be_called() {
    for (written, is_shared) in [("t", true), ("u", false)] {
        let text = format!(
            "function c = f(a)\nt = a;\nfunction r = g(p)\n{written} = p;\nr = p;\nend\nc = t;\nend\n"
        );
        with_tree("f.m", &text, |file| {
            assert_eq!(file.functions[0].obstacle.is_some(), is_shared);
            assert_eq!(file.functions[1].statements.len(), 2);
        });
    }
}

#[test]
fn what_a_front_end_does_not_know_is_unread() {
    for (name, text) in [
        ("f.py", "def f(a):\n    break\n"),
        ("f.c", "void f(int a) { do { a = 1; } while (a); }"),
        ("f.cpp", "void f(int a) { int &b = a; }"),
        ("f.rs", "fn f(a: i32) { loop { } }"),
        ("f.js", "function f(a) { switch (a) { } }"),
        ("f.m", "function c = f(a)\npersistent t\nend"),
        ("f.mpl", "f := proc(a) a = 1; return a; end proc:"),
    ] {
        with_tree(name, text, |file| {
            assert!(
                matches!(first_action(&file.functions[0]), Action::Unread(_)),
                "{text}"
            );
        });
    }
}
