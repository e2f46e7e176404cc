//! The statements of code that hold no others: which form each has, and the forms that have no
//! effect.

use super::heap::Origin;
use super::items::{Dependence, Item};
use super::variables::Variable;
use super::{Follower, Sought};
use crate::code::macros::UNSETTLED;
use crate::code::outline::Statement;
use crate::code::syntax::{Node, parse};
use crate::code::tokens::{Kind, Token, find_assignment, split};
use crate::code::writes::written_names;
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

impl<'a> Follower<'_, 'a> {
    pub(super) fn begin_statement(&mut self, offset: usize) {
        self.builder.place(offset);
        self.fresh = self.builder.len();
    }

    pub(super) fn follow_simple(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        let Some(first) = tokens.first() else {
            return Ok(());
        };
        self.spend(tokens.len(), first.offset())?;
        self.begin_statement(first.offset());
        if let Some(name) = tokens.iter().find(|token| token.text == UNSETTLED) {
            return Err(
                name.fault("this macro is defined under a condition that the file does not settle")
            );
        }
        let is_keyword =
            first.kind == Kind::Name && tokens.get(1).is_none_or(|next| next.kind != Kind::Assign);
        if (is_keyword || first.text == "#") && self.follow_keyword(first, &tokens[1..])? {
            return Ok(());
        }
        if !self.dialect.has_braces() {
            return self.follow_plain(tokens);
        }
        if self.follow_declaration(tokens)? {
            return Ok(());
        }
        for part in split(tokens, |token| token.text == ",") {
            if part.is_empty() {
                return Err(first.fault("this statement has an empty part"));
            }
            self.follow_plain(part)?;
        }
        Ok(())
    }

    /// Follows a statement that starts with a word of the language. False if `word` is none.
    fn follow_keyword(&mut self, word: &Token<'a>, rest: &[Token<'a>]) -> Result<bool, Fault> {
        use Dialect::{C, JavaScript, Maple, Matlab, Python, Rust};
        let is_outermost = self.task.unit.name.is_empty() && self.frames.len() == 1;
        let has_bracket = rest.first().is_some_and(|open| open.text == "(");
        match (word.text, self.dialect) {
            ("import" | "from" | "pass", Python)
            | ("import", JavaScript)
            | ("option" | "description", Maple) => {}
            ("using", C) if find_assignment(rest).is_none() => {}
            ("use", Rust) if !rest.iter().any(|token| token.text == "as") => {}
            // The file's types are read before any statement is followed.
            ("#" | "using" | "typedef" | "import" | "package", C) | ("type", Rust)
                if is_outermost => {}
            ("clc" | "close" | "format" | "tic" | "toc", Matlab)
                if self.variable(word.text).is_none() => {}
            ("clear" | "clearvars", Matlab) | ("restart", Maple)
                if self.builder.len() == 0 && is_outermost =>
            {
                self.scopes[0].variables.retain(|name, _| {
                    rest.iter().any(|listed| listed.text != "all")
                        && rest.iter().all(|listed| listed.text != *name)
                });
            }
            ("local", Maple) => {
                for part in split(rest, |token| token.text == ",")
                    .filter(|part| find_assignment(part).is_some())
                {
                    self.follow_plain(part)?;
                }
            }
            ("syms", Matlab) => self.declare_symbols(rest)?,
            ("raise", Python)
            | ("throw", C | JavaScript)
            | ("error", Maple)
            | ("exit" | "quit", Matlab | Maple) => {
                self.stopped = Some(word.offset());
            }
            ("assert", Python | C)
                if !rest.is_empty() && (self.dialect == Python || !has_bracket) =>
            {
                let condition = split(rest, |token| token.is_any(&[",", ":"]))
                    .next()
                    .filter(|condition| !condition.is_empty());
                if matches!(self.condition(condition.unwrap_or(rest))?, Ok(false)) {
                    self.stopped = Some(word.offset());
                }
            }
            ("print", Python) if !has_bracket && !rest.is_empty() => _ = self.condition(rest)?,
            // Nothing else that is followed can see such a name, since it has no settled value in
            // the file.
            ("global", Python) if self.frames.len() == 1 && !self.is_script() => {
                for name in rest.iter().filter(|name| name.kind == Kind::Name) {
                    let fault = name.fault(format!(
                        "{} is a global variable, whose value is not known",
                        name.text
                    ));
                    let variable =
                        Variable::new(Item::unknown(fault, Dependence::Settings), name.offset());
                    self.declare(name.text, variable, self.function_scope());
                }
            }
            ("del", Python)
                if rest
                    .iter()
                    .all(|name| name.kind == Kind::Name || name.text == ",") =>
            {
                for name in rest.iter().filter(|name| name.kind == Kind::Name) {
                    let variable =
                        Variable::new(Item::unset(name.text, name.offset()), name.offset());
                    self.declare(name.text, variable, self.function_scope());
                }
            }
            (
                "break" | "continue" | "global" | "nonlocal" | "persistent" | "goto" | "yield"
                | "del" | "typedef" | "using" | "#",
                _,
            ) => {
                return Err(word.fault(format!(
                    "a statement that starts with `{}` is not read",
                    word.text
                )));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// MATLAB's `syms a11 a12`.
    fn declare_symbols(&mut self, names: &[Token<'a>]) -> Result<(), Fault> {
        for name in names
            .iter()
            .filter(|name| name.kind == Kind::Name && !name.is_any(&["real", "integer"]))
        {
            if self.variable(name.text).is_some() || !self.is_script() {
                return Err(name.fault("a symbol takes the place of a value here"));
            }
        }
        Ok(())
    }

    /// An assignment, an update or an expression.
    fn follow_plain(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        if find_assignment(tokens).is_some() {
            return self
                .follow_assignment(tokens)
                .or_else(|fault| self.take_as_input(tokens, fault));
        }
        match tokens {
            [sign, target @ ..] | [target @ .., sign]
                if sign.is_any(&["++", "--"])
                    && self.dialect.has_braces()
                    && !target.is_empty() =>
            {
                let update = sign.made(Kind::Assign, if sign.text == "++" { "+=" } else { "-=" });
                self.follow_assignment(&[target, &[update, sign.made(Kind::Number, "1")]].concat())
            }
            _ => self.follow_expression(tokens),
        }
    }

    /// A script may get its A and B in any way, before it has done anything else.
    fn take_as_input(&mut self, tokens: &[Token<'a>], fault: Fault) -> Result<(), Fault> {
        let [name, sign, value @ ..] = tokens else {
            return Err(fault);
        };
        let is_fresh = self.builder.len() == 0 && !self.is_aside() && self.awaits_data(name.text);
        let has_other_effect = value.iter().any(|token| {
            self.names_array(token) || self.names_whole_input(token.text) || token.text == ":="
        });
        let is_call = parse(
            value
                .get(..)
                .filter(|value| !value.is_empty())
                .ok_or(fault.clone())?,
            self.dialect,
        )
        .is_ok_and(|value| matches!(value.node, Node::Call(..)));
        if !(sign.is_any(&["=", ":="])
            && self.names_whole_input(name.text)
            && is_fresh
            && is_call
            && !has_other_effect)
        {
            return Err(fault);
        }
        let input = self.new_input(name.text, Origin::Given, None, name.offset());
        self.heap[input].set_role(super::heap::Role::Array);
        self.declare(
            name.text,
            Variable::new(Item::Array(input), name.offset()),
            self.function_scope(),
        );
        Ok(())
    }

    fn names_array(&self, token: &Token) -> bool {
        self.variable(token.text)
            .is_some_and(|variable| matches!(variable.item, Item::Array(_)))
    }

    fn follow_expression(&mut self, tokens: &[Token<'a>]) -> Result<(), Fault> {
        let first = &tokens[0];
        let expression = parse(tokens, self.dialect)?;
        let is_shown =
            matches!(self.dialect, Dialect::Matlab | Dialect::Maple) && !first.is_any(&["+", "-"]);
        let item = match &expression.node {
            Node::Call(..) => self.evaluate(&expression)?,
            Node::Chain(_, others)
                if self.dialect == Dialect::C && matches!(others[0].0, "<<" | ">>") =>
            {
                self.evaluate(&expression)?
            }
            // A bare name of MATLAB's may be a script, which can do anything.
            Node::Name(word) if self.variable(word).is_none() => {
                return Err(first.fault(format!(
                    "\"{word}\" is not defined, so it is open what this statement does"
                )));
            }
            Node::Name(_)
            | Node::Text(_)
            | Node::Table(_)
            | Node::List(_)
            | Node::Tuple(_)
            | Node::Cast(..) => self.look_at(&[expression])?.swap_remove(0),
            _ if is_shown => self.look_at(&[expression])?.swap_remove(0),
            _ => {
                let cause = format!(
                    "the statement that starts with `{}` is no assignment and no call, so it is not read",
                    first.text
                );
                return Err(first.fault(cause));
            }
        };
        if self.task.sought == Sought::Arrays && self.frames.len() == 1 && !self.names_array(first)
        {
            self.printed.push((item, first.offset()));
        }
        Ok(())
    }

    /// Goes on after a statement that cannot be followed, where only arrays of numbers are sought.
    ///
    /// What it assigns is unknown from then on. If it is given an array besides, the run says so.
    pub(super) fn pass_over(&mut self, statement: &Statement<'_, 'a>, fault: Fault) {
        let mut parts = Vec::new();
        statement.for_each_part(&mut |tokens| parts.push(tokens));
        let functions = &self.task.globals.outline.functions;
        let is_block = !matches!(statement, Statement::Simple(_));
        for tokens in parts {
            let is_function =
                |token: &Token| functions.iter().any(|function| function.name == token.text);
            if is_block
                || tokens
                    .iter()
                    .any(|token| self.names_array(token) || is_function(token))
            {
                self.run.unread.get_or_insert_with(|| fault.clone());
            }
            let mut changed = written_names(tokens, self.dialect);
            // A method, or a function of a library, that is called for its effect.
            if tokens.get(1).is_some_and(|next| next.text == ".") {
                changed.extend(
                    tokens
                        .iter()
                        .filter(|token| self.names_array(token))
                        .map(|token| token.text),
                );
            }
            for word in changed {
                let variable = Variable::new(
                    Item::unknown(fault.clone(), Dependence::Settings),
                    fault.offset,
                );
                self.declare(word, variable, self.function_scope());
            }
        }
    }
}
