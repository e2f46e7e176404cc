//! Follows the statements of one function or script, and says what its names end up holding.

mod assignment;

use std::collections::HashMap;
use std::ops::Range;

use fewadds_certificates::Value;

use super::effects::{Write, only_looks, reflection, writes};
use super::items::{Filling, Item, Variable};
use super::names::Name;
use super::order::by_dependence;
use super::outline::{Outline, Statement, Unit};
pub(crate) use super::scope::IsInput;
use super::scope::Scope;
use super::syntax::{Node, parse};
use super::tokens::{Gap, Kind, Token, outer, split};
use crate::read::builder::Builder;
use crate::read::text::dialect::Dialect;
use crate::read::text::source::Fault;

/// Statements that start with these cannot touch a result.
const IDLE: [&str; 24] = [
    "import",
    "from",
    "using",
    "use",
    "package",
    "pass",
    "local",
    "global",
    "syms",
    "clear",
    "clc",
    "close",
    "format",
    "restart",
    "option",
    "description",
    "typedef",
    "assert",
    "print",
    "tic",
    "toc",
    "module",
    "@",
    "template",
];
const QUALIFIERS: [&str; 14] = [
    "const",
    "constexpr",
    "static",
    "register",
    "volatile",
    "final",
    "mut",
    "export",
    "unsigned",
    "signed",
    "long",
    "short",
    "struct",
    "extern",
];
const WHOLE_TYPES: [&str; 8] = ["int", "long", "short", "unsigned", "int32_t", "int64_t", "i32", "i64"];

/// A name's last value, and the offset of its assignment.
#[derive(Clone)]
pub(crate) struct Assigned<'a> {
    pub name: Name<'a>,
    pub item: Result<Item<'a>, Fault>,
    pub offset: usize,
}

/// What a function or a script leaves behind.
#[derive(Default)]
pub(crate) struct Run<'a> {
    /// The inputs in the order of their provisional numbers, each with its first offset.
    pub inputs: Vec<(Name<'a>, usize)>,
    /// The variables and the elements of the arrays, in the order of their last assignments.
    pub assigned: Vec<Assigned<'a>>,
    /// The value that a name held before its last.
    pub overwritten: HashMap<Name<'a>, Value>,
    /// What the function returns, with the name of the array if it is one.
    pub returned: Option<Assigned<'a>>,
    /// The lines between `[core]` and the next `[basis]`.
    pub core: Option<Range<usize>>,
    pub has_products: bool,
    /// The assignments with a `*` that could not be followed.
    pub unread_products: usize,
    /// Where a sum was first written as XOR, and where a value was first reduced mod 2.
    pub xor: Option<usize>,
    pub remainder: Option<usize>,
    /// Whether the equations were put in another order.
    pub is_reordered: bool,
}

/// Follows `unit`. If its equations use a name before they define it, they are followed in an order that does not.
pub(crate) fn run<'a>(
    unit: &Unit<'_, 'a>,
    outline: &Outline<'_, 'a>,
    dialect: Dialect,
    is_input: IsInput,
    builder: &mut Builder,
) -> Result<Run<'a>, Fault> {
    let start = builder.len();
    let follow = |statements: &[Statement<'_, 'a>], builder: &mut Builder| {
        builder.truncate(start);
        Follower::new(unit, outline, dialect, is_input, builder).follow(statements)
    };
    if dialect == Dialect::Verilog {
        return follow(by_dependence(&unit.statements).as_deref().unwrap_or(&unit.statements), builder);
    }
    follow(&unit.statements, builder).or_else(|fault| {
        let reordered =
            dialect.is_notation().then(|| by_dependence(&unit.statements)).flatten().ok_or(fault.clone())?;
        follow(&reordered, builder).map(|run| Run { is_reordered: true, ..run }).map_err(|_| fault)
    })
}

struct Follower<'s, 'a> {
    scope: Scope<'s, 'a>,
    run: Run<'a>,
    /// Arrays of numbers that stand alone, as when they are printed.
    printed: Vec<Assigned<'a>>,
    /// Each `[core]` or `[basis]`: whether it is the core, and its first line.
    marks: Vec<(bool, usize)>,
}

impl<'s, 'a> Follower<'s, 'a> {
    fn new(
        unit: &'s Unit<'s, 'a>,
        outline: &'s Outline<'s, 'a>,
        dialect: Dialect,
        is_input: IsInput<'s>,
        builder: &'s mut Builder,
    ) -> Self {
        let has = |words: &[&str]| unit.tokens.iter().any(|token| token.is_any(words));
        let truncates =
            dialect == Dialect::C && has(&WHOLE_TYPES) && !has(&["double", "float", "f64", "f32"]);
        let functions = outline.functions.iter().map(|function| (function.name, function)).collect();
        let mut scope = Scope::new(dialect, builder, unit, functions, is_input, truncates);
        // A function sees the constants that the script defines, such as a half.
        if !unit.name.is_empty() && dialect != Dialect::Matlab {
            for (word, constant) in assignment::constants(&outline.script, &mut scope)
                .into_iter()
                .filter(|entry| !unit.parameters.contains(&entry.0))
            {
                scope.variables.insert(word, (Variable::Item(constant), 0));
            }
        }
        Self { scope, run: Run::default(), printed: Vec::new(), marks: Vec::new() }
    }

    fn follow(mut self, statements: &[Statement<'_, 'a>]) -> Result<Run<'a>, Fault> {
        for (number, statement) in statements.iter().enumerate() {
            match *statement {
                Statement::Mark(word) => self.mark(word)?,
                Statement::Block(tokens) => {
                    if let Some(exit) = tokens
                        .iter()
                        .find(|token| token.text == "return")
                        .filter(|_| !self.scope.unit.name.is_empty())
                    {
                        let item = Err(exit.fault("a `return` in a branch or a loop is not followed; keep only the straight-line part"));
                        self.run.returned.get_or_insert(Assigned {
                            name: Name::plain(""),
                            item,
                            offset: exit.offset(),
                        });
                    }
                    self.pass_over(tokens, tokens[0].fault(format!("`{}` is not followed, and may change what the result depends on; write its lines out", tokens[0].text)))?
                }
                Statement::Simple([word, value @ ..]) if word.is_any(&["return", "RETURN"]) => {
                    if !value.is_empty() {
                        self.give_back(value);
                    }
                    break;
                }
                Statement::Simple([word, ..])
                    if word.is_any(&["exit", "quit"]) && !self.scope.dialect.is_notation() =>
                {
                    break;
                }
                Statement::Simple(tokens) => self.simple(tokens, statements.get(number + 1))?,
            }
        }
        self.finish()
    }

    fn mark(&mut self, word: &Token) -> Result<(), Fault> {
        let is_core = word.text.eq_ignore_ascii_case("core");
        let follows_on = self.marks.last().map_or(self.scope.variables.is_empty(), |last| last.0 != is_core);
        if !follows_on || (is_core && self.marks.iter().any(|mark| mark.0)) {
            return Err(
                word.fault("the parts must come as [basis], [core], [basis], with no lines before the first")
            );
        }
        self.marks.push((is_core, self.scope.builder.len()));
        Ok(())
    }

    fn give_back(&mut self, tokens: &[Token<'a>]) {
        let offset = tokens[0].offset();
        self.scope.begin_statement(offset);
        let item = parse(tokens, self.scope.dialect).and_then(|value| self.scope.settled(&value));
        let name = Name::plain(if let [name] = tokens { name.text } else { "" });
        self.run.returned.get_or_insert(Assigned { name, item, offset });
    }

    fn simple(&mut self, tokens: &[Token<'a>], next: Option<&Statement>) -> Result<(), Fault> {
        let dialect = self.scope.dialect;
        let is_assignment = |tokens: &[Token]| outer(tokens).any(|at| tokens[at].kind == Kind::Assign);
        let is_idle = tokens[0].is_any(&IDLE)
            && !dialect.is_notation()
            && tokens.get(1).is_none_or(|next| next.kind != Kind::Assign);
        if is_idle || tokens.iter().all(|token| token.kind == Kind::String) {
            return Ok(());
        }
        let declared = self.declaration_length(tokens);
        if dialect.has_braces() && (declared > 0 || is_assignment(tokens)) {
            return split(&tokens[declared..], |token| token.text == ",").try_for_each(|part| match part {
                [] => Err(tokens[0].fault("this statement has an empty part")),
                _ if is_assignment(part) => self.assign(part, declared > 0),
                _ => self.declare(part),
            });
        }
        if is_assignment(tokens) {
            return self.assign(tokens, false);
        }
        let ends_function = next.is_none() && !self.scope.unit.name.is_empty();
        let is_tail = self.scope.unit.tokens.iter().rev().nth(1).is_some_and(|last| last.text != ";");
        if ends_function && (dialect == Dialect::Maple || (dialect == Dialect::C && is_tail)) {
            self.give_back(tokens);
            return Ok(());
        }
        self.bare_expression(tokens, next)
    }

    /// The words of a type before a name, as in `const double x` and `let [a, b]`.
    fn declaration_length(&self, tokens: &[Token]) -> usize {
        let is_type = |pair: &[Token]| {
            let is_known =
                self.scope.variables.contains_key(pair[0].text) || Name::plain(pair[0].text).leg().is_some();
            let is_pattern = pair[0].is_any(&["const", "let", "var"]) && pair[1].kind == Kind::Open;
            pair[0].kind == Kind::Name && !is_known && (pair[1].kind == Kind::Name || is_pattern)
        };
        let mut types = 0;
        let is_first_type = |pair: &&[Token]| {
            types += usize::from(!pair[0].is_any(&QUALIFIERS));
            types <= 1
        };
        let words = tokens.windows(2).take_while(|pair| self.scope.dialect.has_braces() && is_type(pair));
        words.take_while(is_first_type).count()
    }

    /// A declaration with no value.
    fn declare(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        let fault = tokens[0].fault(format!("\"{}\" is read before it is assigned", tokens[0].text));
        if !outer(tokens).skip(1).all(|at| tokens[at].text == "[") {
            return self.pass_over(tokens, fault);
        }
        if !self.scope.awaits_data(tokens[0].text) {
            self.scope.allocate(tokens[0].text, Filling::Unread(fault), tokens[0].offset());
        }
        Ok(())
    }

    /// A statement that assigns nothing: a call, an array that is printed, or prose.
    fn bare_expression(&mut self, tokens: &[Token<'a>], next: Option<&Statement>) -> Result<(), Fault> {
        let (dialect, first) = (self.scope.dialect, &tokens[0]);
        let is_path = |token: &&Token| token.kind == Kind::Name || token.is_any(&[".", "::", ":-", "!"]);
        let (path, arguments) = tokens.split_at(tokens.iter().take_while(is_path).count());
        let is_call = !path.is_empty()
            && arguments.first().is_some_and(|open| open.kind == Kind::Open && open.gap != Gap::Line);
        let is_one_call = is_call && outer(arguments).count() == 1;
        let parsed = parse(tokens, dialect);
        if let Ok(expression) = &parsed
            && (first.kind == Kind::Open
                || path.last().is_some_and(|word| word.is_any(&["array", "matrix", "Matrix"])))
        {
            let lines = self.scope.builder.len();
            let item = self.scope.evaluate(expression);
            self.scope.builder.truncate(lines);
            if matches!(&item, Ok(item @ (Item::Table(..) | Item::List(_))) if !item.has_values()) {
                self.printed.push(Assigned { name: Name::plain(""), item, offset: first.offset() });
                return Ok(());
            }
        }
        let only_looks = path.iter().any(|word| word.kind == Kind::Name && only_looks(word.text));
        let is_shown =
            matches!(parsed, Ok(ref shown) if matches!(shown.node, Node::Name(_))) && !dialect.is_notation();
        let is_foreign = !dialect.is_notation()
            && tokens.iter().any(|token| {
                token.kind == Kind::String || token.is_any(&["==", "<<", "\\", "++", "--", "::", "del"])
            });
        if (is_call && only_looks)
            || (!dialect.is_notation() && (is_one_call || (is_call && path.len() > 1)))
            || is_foreign
        {
            return self.pass_over(
                tokens,
                first.fault("this statement is not followed, and may change what the result depends on"),
            );
        }
        if is_shown || self.is_prose(tokens, next) {
            return Ok(());
        }
        Err(parsed.err().filter(|_| first.kind == Kind::Open).unwrap_or_else(|| match tokens {
            [name, next, ..] if name.kind == Kind::Name => {
                next.fault(format!("expected `=` after {:?}, found {:?}", name.text, next.text))
            }
            _ => first.fault(format!("expected an assignment such as `t = x + y`, found {:?}", first.text)),
        }))
    }

    /// Whether `tokens` are words that name no variable and no operation, or the label of an array.
    fn is_prose(&self, tokens: &[Token], next: Option<&Statement>) -> bool {
        const OPERATIONS: [&str; 10] =
            ["mod", "modulo", "plus", "minus", "times", "div", "not", "raise", "break", "continue"];
        let is_word = |token: &Token| {
            token.text.chars().all(char::is_alphabetic) && !self.scope.variables.contains_key(token.text)
        };
        let is_harmless = |token: &Token| match token.kind {
            Kind::Name => is_word(token) && !token.is_any(&OPERATIONS),
            kind => kind == Kind::Number || token.is_any(&["(", ")", "-", ",", ".", ":"]),
        };
        let labels_array = matches!(next, Some(Statement::Simple([open, ..])) if open.text == "[");
        let words = tokens.iter().find(|token| token.kind != Kind::Open && token.kind != Kind::Number);
        tokens.iter().all(is_harmless)
            && words.is_some_and(|word| word.kind == Kind::Name && (word.text.len() > 1 || labels_array))
    }

    /// Leaves unread whatever `tokens` may change.
    fn pass_over(&mut self, tokens: &[Token<'a>], fault: Fault) -> Result<(), Fault> {
        if let Some(call) = reflection(tokens) {
            return Err(call.fault(format!("`{}` can change any variable, and is not followed", call.text)));
        }
        let dialect = self.scope.dialect;
        let mut written = writes(tokens, dialect);
        // A function that is called may write the script's variables.
        for function in tokens
            .iter()
            .filter(|_| self.scope.unit.name.is_empty())
            .filter_map(|token| self.scope.functions.get(token.text))
        {
            self.scope.handled += function.tokens.len();
            if self.scope.is_within_limits()
                && function.tokens.iter().any(|token| token.text == "global" || dialect.has_braces())
            {
                let is_own = |name: &str| {
                    function.parameters.contains(&name)
                        || function.tokens.windows(2).any(|pair| {
                            pair[0].is_any(&["const", "let", "var", "double", "int"]) && pair[1].text == name
                        })
                };
                let outer = writes(function.tokens, dialect)
                    .into_iter()
                    .filter(|(name, _)| self.scope.variables.contains_key(name) && !is_own(name));
                written.extend(outer.collect::<Vec<_>>());
            }
        }
        for (word, write) in written {
            let variable = self.scope.variables.get(word).map(|variable| &variable.0);
            let is_scalar = matches!(variable, Some(Variable::Item(Item::Constant(_) | Item::Value(..))));
            let is_safe = write == Write::Passed
                && ((is_scalar && dialect != Dialect::C)
                    || (variable.is_none() && !self.scope.unit.parameters.contains(&word)));
            let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_');
            if is_name
                && !is_safe
                && !matches!(variable, Some(Variable::Unread(_)))
                && !self.scope.awaits_data(word)
            {
                self.scope.allocate(word, Filling::Unread(fault.clone()), fault.offset);
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Run<'a>, Fault> {
        let unit = self.scope.unit;
        if let Some(first) = unit.results.first() {
            let results = unit
                .results
                .iter()
                .map(|result| self.scope.look_up(Name::plain(result.text), result.offset()));
            let item = match results.collect::<Vec<_>>() {
                results if results.len() == 1 || matches!(results[0], Ok(Item::List(_))) => {
                    results[0].clone()
                }
                results => results.into_iter().collect::<Result<_, _>>().map(Item::List),
            };
            self.run.returned.get_or_insert(Assigned {
                name: Name::plain(first.text),
                item,
                offset: first.offset(),
            });
        }
        let mut assigned = self.printed;
        for (word, (variable, offset)) in std::mem::take(&mut self.scope.variables) {
            let whole = |item| Assigned { name: Name::plain(word), item, offset };
            match variable {
                Variable::Item(item) => assigned.push(whole(Ok(item))),
                Variable::Unread(fault) => assigned.push(whole(Err(fault))),
                Variable::Array { elements, filling: Filling::Unread(fault) } if elements.is_empty() => {
                    assigned.push(whole(Err(fault)))
                }
                Variable::Array { elements, .. } => {
                    assigned.extend(elements.into_iter().map(|(indices, (item, offset))| Assigned {
                        name: Name { word, indices },
                        item,
                        offset,
                    }))
                }
            }
        }
        assigned.sort_by(|one, other| {
            (one.offset, one.name.word, &one.name.indices).cmp(&(
                other.offset,
                other.name.word,
                &other.name.indices,
            ))
        });
        let (marks, lines) = (&self.marks, self.scope.builder.len());
        let core = marks
            .iter()
            .position(|mark| mark.0)
            .map(|at| marks[at].1..marks.get(at + 1).map_or(lines, |next| next.1));
        if let Some(last) = unit.tokens.last().filter(|_| core.is_none() && !marks.is_empty()) {
            return Err(last.fault("there is a [basis] part, but no [core]"));
        }
        let Scope { inputs, overwritten, has_products, xor, remainder, .. } = self.scope;
        Ok(Run { inputs, assigned, overwritten, core, has_products, xor, remainder, ..self.run })
    }
}
