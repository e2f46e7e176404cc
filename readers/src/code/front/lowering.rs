//! Lowers one function: its header, its blocks, and the statements that all languages have.

use std::collections::HashSet;

use super::language::{Context, Language, add_names, keyword, word};
use super::writes::written_names;
use crate::code::macros::UNSETTLED;
use crate::code::outline::{self, Head, Home, Outline, Tokens, Unit};
use crate::code::syntax::{Grammar, Sides, parse};
use crate::code::tokens::{Kind, Token, find_assignment, split};
use crate::code::tree::{
    Action, Assignment, Branches, Counted, Each, Expression, Function, Node, Reach, Sign,
    Statement, Update,
};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// The first words of the statements that raise an error.
const RAISING: [&str; 5] = ["raise", "throw", "error", "panic", "exit"];
const UNREAD_WORDS: [&str; 11] = [
    "break",
    "continue",
    "global",
    "nonlocal",
    "persistent",
    "goto",
    "yield",
    "del",
    "typedef",
    "using",
    "#",
];

pub(super) struct Lowering<'c, 'a> {
    language: &'static Language,
    context: Context<'c, 'a>,
    dialect: Dialect,
    /// The names that it assigns, and those that it says belong to the file.
    assigned: Vec<&'a str>,
    global: HashSet<&'a str>,
}

fn last_of<'e, 't, 'a>(
    statements: &'e [outline::Statement<'t, 'a>],
) -> Option<&'e outline::Statement<'t, 'a>> {
    match statements.last()? {
        outline::Statement::Scope(body) => last_of(body),
        last => Some(last),
    }
}

fn raises(statements: &[outline::Statement]) -> bool {
    matches!(last_of(statements), Some(outline::Statement::Simple([word, ..])) if word.is_any(&RAISING))
}

fn returns(statements: &[outline::Statement]) -> bool {
    matches!(last_of(statements), Some(outline::Statement::Return { .. }))
}

fn unread(word: &Token) -> Fault {
    word.fault(format!(
        "a statement that starts with `{}` is not read",
        word.text
    ))
}

fn reach_of<'a>(statement: &outline::Statement<'_, 'a>, dialect: Dialect) -> Reach<'a> {
    let mut reach = Reach::default();
    let is_block = !matches!(statement, outline::Statement::Simple(_));
    statement.for_each_part(&mut |tokens| {
        let names = tokens.iter().filter(|token| token.kind == Kind::Name);
        reach.mentioned.extend(names.map(|name| name.text));
        reach.written.extend(written_names(tokens, dialect));
        reach.calls_method |= tokens.get(1).is_some_and(|next| next.text == ".");
        reach.is_block = is_block;
    });
    reach
}

impl<'c, 'a> Lowering<'c, 'a> {
    pub fn of(
        language: &'static Language,
        outline: &'c Outline<'c, 'a>,
        unit: &'c Unit<'c, 'a>,
        grammar: &'c Grammar<'c, 'a>,
    ) -> Function<'a> {
        let mut lowering = Self {
            language,
            context: Context {
                outline,
                unit,
                grammar,
                declared: HashSet::new(),
                locals: Vec::new(),
                of_assignments: Default::default(),
            },
            dialect: grammar.dialect,
            assigned: Vec::new(),
            global: HashSet::new(),
        };
        let mut parameters = Vec::new();
        let mut passed = Vec::new();
        for tokens in &unit.parameters {
            let parameter = (language.parameter)(&mut lowering.context, tokens);
            if let Ok(parameter) = &parameter {
                add_names(&parameter.pattern, &mut passed);
            }
            parameters.push(parameter);
        }
        lowering.context.declared.extend(&passed);
        let statements = lowering.block(&unit.statements);

        let mut locals = lowering.context.locals;
        if language.assignment_declares {
            locals.extend(lowering.assigned);
        }
        locals.sort_unstable();
        locals.dedup();
        locals.retain(|name| {
            !unit.name.is_empty() && !passed.contains(name) && !lowering.global.contains(name)
        });
        let has_result_type = grammar.dialect.declares_like_c();
        let result_type = unit.result_type.first().filter(|_| has_result_type);
        let reaches = unit
            .statements
            .iter()
            .map(|statement| reach_of(statement, grammar.dialect));
        Function {
            name: unit.name,
            offset: unit.tokens.first().map_or(0, Token::offset),
            end: unit.tokens.last().map_or(0, Token::offset),
            obstacle: shared_variable(outline, unit, &passed, grammar.dialect),
            sees_file: unit.home != Home::Nested,
            parameters,
            results: unit.results.iter().map(|result| word(result)).collect(),
            result_type: result_type.map(|first| grammar.whole_type(unit.result_type, first, 0)),
            locals,
            statements,
            reaches: reaches.collect(),
        }
    }

    fn block(&mut self, statements: &[outline::Statement<'_, 'a>]) -> Vec<Statement<'a>> {
        statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, statement: &outline::Statement<'_, 'a>) -> Statement<'a> {
        let at = |token: &Token, size: usize, action| Statement {
            offset: token.offset(),
            size,
            action,
        };
        match statement {
            outline::Statement::Simple(tokens) => self.simple(tokens),
            outline::Statement::Return { at: word, value } => {
                let returned = (!value.is_empty()).then(|| self.context.expression(value));
                at(word, value.len(), Action::Return(returned))
            }
            outline::Statement::Scope(body) => {
                let body = self.block(body);
                Statement {
                    offset: body.first().map_or(0, |first| first.offset),
                    size: 1,
                    action: Action::Block(body),
                }
            }
            outline::Statement::If(branches) => {
                let outline::Branches {
                    condition,
                    then,
                    otherwise,
                } = &**branches;
                let is_otherwise_the_guard =
                    raises(otherwise) || (returns(otherwise) && !returns(then));
                let branches = Branches {
                    condition: self.context.expression(condition),
                    then: self.block(then),
                    otherwise: self.block(otherwise),
                    is_then_the_guard: raises(then) || !is_otherwise_the_guard,
                };
                at(
                    &condition[0],
                    condition.len(),
                    Action::If(Box::new(branches)),
                )
            }
            outline::Statement::Loop(repeated) => {
                let (size, action) = self.repeated(repeated);
                at(repeated.at, size, action)
            }
            outline::Statement::Function(number) => {
                let unit = &self.context.outline.functions[*number];
                if unit.home == Home::Class {
                    return at(&unit.tokens[0], 0, Action::Several(Vec::new()));
                }
                self.assigned.push(unit.name);
                at(&unit.tokens[0], 1, Action::Define(*number))
            }
            outline::Statement::Mark(word) => at(word, 0, Action::Unread(unread(word))),
            outline::Statement::Unread(tokens) => {
                at(&tokens[0], 0, Action::Unread(unread(&tokens[0])))
            }
        }
    }

    /// A loop, and the size of what it does on each pass besides its body.
    fn repeated(&mut self, repeated: &outline::Loop<'_, 'a>) -> (usize, Action<'a>) {
        match repeated.head {
            Head::Counted {
                start,
                condition,
                step,
            } => {
                let counted = Counted {
                    start: self.simple(start),
                    condition: self.context.expression(condition),
                    step: self.simple(step),
                    body: self.block(&repeated.body),
                };
                (condition.len(), Action::Counted(Box::new(counted)))
            }
            Head::Each { target, sequence } => {
                let name = &target[(self.language.words_before_target)(target)..];
                let target = self.context.expression(name);
                if let Node::Unread(fault) = target.node {
                    return (0, Action::Unread(fault));
                }
                add_names(&target, &mut self.assigned);
                self.context.declared.insert(name[0].text);
                let each = Each {
                    target,
                    sequence: self.context.expression(sequence),
                    body: self.block(&repeated.body),
                };
                (sequence.len(), Action::Each(Box::new(each)))
            }
        }
    }

    /// A statement that holds no others.
    fn simple(&mut self, tokens: Tokens<'_, 'a>) -> Statement<'a> {
        let action = self.action_of(tokens).unwrap_or_else(Action::Unread);
        if let Action::Global(names) = &action {
            self.global.extend(names.iter().map(|name| name.text));
        }
        Statement {
            offset: tokens.first().map_or(0, Token::offset),
            size: tokens.len(),
            action,
        }
    }

    fn action_of(&mut self, tokens: Tokens<'_, 'a>) -> Result<Action<'a>, Fault> {
        let Some(first) = tokens.first() else {
            return Ok(Action::Several(Vec::new()));
        };
        if let Some(name) = tokens.iter().find(|token| token.text == UNSETTLED) {
            return Err(
                name.fault("this macro is defined under a condition that the file does not settle")
            );
        }
        if let Some(action) = (self.language.statement)(&mut self.context, tokens)? {
            return Ok(action);
        }
        if UNREAD_WORDS.contains(&keyword(tokens).0) {
            return Err(unread(first));
        }
        let parts: Vec<Tokens> = split(tokens, |token| token.text == ",").collect();
        if !self.dialect.has_braces() || parts.len() == 1 {
            return self.plain(tokens);
        }
        let mut statements = Vec::new();
        for part in parts {
            let start = part
                .first()
                .ok_or_else(|| first.fault("this statement has an empty part"))?;
            statements.push(Statement {
                offset: start.offset(),
                size: 0,
                action: self.plain(part)?,
            });
        }
        Ok(Action::Several(statements))
    }

    /// An assignment, an update or an expression.
    fn plain(&mut self, tokens: Tokens<'_, 'a>) -> Result<Action<'a>, Fault> {
        if find_assignment(tokens).is_some() {
            return self.assignment(tokens);
        }
        match tokens {
            [sign, target @ ..] | [target @ .., sign]
                if sign.is_any(&["++", "--"])
                    && self.dialect.has_braces()
                    && !target.is_empty() =>
            {
                let update = sign.made(Kind::Assign, if sign.text == "++" { "+=" } else { "-=" });
                self.assignment(&[target, &[update, sign.made(Kind::Number, "1")]].concat())
            }
            _ => self.alone(tokens),
        }
    }

    fn assignment(&mut self, tokens: Tokens<'_, 'a>) -> Result<Action<'a>, Fault> {
        let equation = Sides::of(tokens, self.context.grammar)?;
        let change = equation.change(self.dialect)?;
        let mut targets = equation.sides;
        let value = targets
            .pop()
            .expect("an assignment has a sign, and so two sides");
        for target in &targets {
            add_names(target, &mut self.assigned);
        }
        if let Some(change) = change {
            let target = targets.swap_remove(0);
            let is_counter = self.is_counter(&target);
            return Ok(Action::Update(Box::new(Update {
                target,
                change,
                value,
                is_counter,
            })));
        }
        let is_call = matches!(value.node, Node::Call(..));
        let has_several = targets[0]
            .pattern_parts()
            .is_some_and(|parts| parts.len() > 1);
        if self.dialect == Dialect::Matlab && has_several && !is_call {
            return Err(Fault::new(value.offset, "only a call gives several values"));
        }
        // With braces a chain runs from the right.
        if self.dialect.has_braces() {
            targets.reverse();
        }
        let is_plain_call = is_call && tokens[1].kind == Kind::Assign && targets.len() == 1;
        let names = tokens[1..].iter().filter(|token| token.kind == Kind::Name);
        let names_in_call = is_plain_call.then(|| names.map(|name| name.text).collect());
        Ok(Action::Assign(Box::new(Assignment {
            targets,
            value,
            names_in_call,
        })))
    }

    /// Whether `target` is a name after `global` that is only ever added to.
    fn is_counter(&self, target: &Expression) -> bool {
        let Node::Name(name) = target.node else {
            return false;
        };
        let pairs = self.context.unit.tokens.windows(2);
        self.global.contains(name)
            && pairs
                .filter(|pair| pair[0].text == name && pair[1].text != "+=")
                .count()
                == 1
    }

    /// An expression that stands as a statement.
    fn alone(&mut self, tokens: Tokens<'_, 'a>) -> Result<Action<'a>, Fault> {
        let first = &tokens[0];
        let expression = parse(tokens, self.context.grammar)?;
        let shows_values =
            matches!(self.dialect, Dialect::Matlab | Dialect::Maple) && !first.is_any(&["+", "-"]);
        let is_stream =
            |sign: Sign| self.dialect == Dialect::C && matches!(sign, Sign::Left | Sign::Right);
        match &expression.node {
            Node::Call(..) => Ok(Action::Evaluate(expression)),
            Node::Chain(_, others) if is_stream(others[0].0) => Ok(Action::Evaluate(expression)),
            Node::Name(_) | Node::Text(_) | Node::Table(..) | Node::List(_) | Node::Tuple(_) | Node::Cast(..) => {
                Ok(Action::Show(expression))
            }
            _ if shows_values => Ok(Action::Show(expression)),
            _ => Err(first.fault(format!(
                "the statement that starts with `{}` is no assignment and no call, so it is not read",
                first.text
            ))),
        }
    }
}

/// A nested function of MATLAB's writes the variables of the one around it, with no word of that.
fn shared_variable(
    outline: &Outline,
    unit: &Unit,
    passed: &[&str],
    dialect: Dialect,
) -> Option<Fault> {
    if dialect != Dialect::Matlab {
        return None;
    }
    let own = unit.tokens.as_ptr_range();
    let is_around = |other: &&Unit| {
        !std::ptr::eq(*other, unit) && other.tokens.as_ptr_range().contains(&own.start)
    };
    let around = outline
        .functions
        .iter()
        .filter(is_around)
        .flat_map(|other| other.tokens);
    let outside = around.filter(|token| !own.contains(&std::ptr::from_ref(*token)));
    let outside: HashSet<&str> = outside.map(|token| token.text).collect();
    let is_own = |name: &&str| {
        passed.contains(name) || unit.results.iter().any(|result| result.text == *name)
    };
    let mut written = written_names(&unit.tokens[unit.header_length..], dialect).into_iter();
    let shared = written.find(|name| !is_own(name) && outside.contains(name))?;
    Some(unit.tokens[0].fault(format!(
        "this nested function shares {shared} with the one around it, which is not followed"
    )))
}
