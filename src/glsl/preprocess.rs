//! Macros and `#if`: turns lines into the tokens that the parser reads.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use super::tree::{Position, Problem, Span};
use super::{Line, op, token};
use crate::limits;

/// What every driver defines for 330 core.
const PREDEFINED: [(&str, &str); 4] = [
    ("__VERSION__", "330"),
    ("__FILE__", "0"),
    ("GL_core_profile", "1"),
    ("GL_FRAGMENT_PRECISION_HIGH", "1"),
];

/// A token after preprocessing.
#[derive(Clone, Debug, Default)]
pub(super) struct Word<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
    /// Where the token ends in the source. For a token from a macro, that is in the `#define`.
    pub written_end: Position,
    /// Whether it must not be expanded, as for a macro's name inside its own expansion.
    is_final: bool,
}

impl<'a> Word<'a> {
    fn of(token: token::Token<'a>) -> Self {
        let span = token.span();
        Self { text: token.text.into(), span, written_end: span.end, is_final: false }
    }
}

struct Macro<'a> {
    parameters: Option<Vec<Cow<'a, str>>>,
    body: Vec<Word<'a>>,
}

/// An `#if` that is open.
struct Branch {
    is_active: bool,
    /// Whether no later `#elif` or `#else` can be taken.
    is_settled: bool,
    /// Whether the source alone decides it.
    is_certain: bool,
}

#[derive(Default)]
struct Preprocessor<'a> {
    macros: HashMap<Cow<'a, str>, Rc<Macro<'a>>>,
    branches: Vec<Branch>,
    /// The macros that are being expanded.
    open: Vec<Cow<'a, str>>,
    /// How many tokens macros have produced or taken as arguments.
    expanded: usize,
    /// Whether a condition has depended on a macro that the driver or the dialect defines, and whether a `#define` was
    /// under such a condition.
    asked_the_platform: bool,
    has_a_doubtful_macro: bool,
    problem: Option<Problem>,
}

/// The preprocessed tokens of `lines`, and the first problem in them.
pub(super) fn preprocess(lines: &[Line]) -> (Vec<Word<'_>>, Option<Problem>) {
    let mut preprocessor = Preprocessor::default();
    for (name, value) in PREDEFINED {
        let body = vec![Word { text: value.into(), ..Word::default() }];
        preprocessor.macros.insert(name.into(), Rc::new(Macro { parameters: None, body }));
    }
    match preprocessor.run(lines) {
        Ok(words) => (words, preprocessor.problem),
        Err(problem) => (Vec::new(), Some(problem)),
    }
}

/// Whether a line after `lines` would be left out, whatever the driver and the dialect define.
pub(super) fn surely_skips_what_follows(lines: &[Line]) -> bool {
    let directives =
        Vec::from_iter(lines.iter().filter(|line| token::directive(&line.code).is_some()).cloned());
    let mut preprocessor = Preprocessor::default();
    preprocessor.run(&directives).is_ok()
        && preprocessor.branches.iter().any(|branch| !branch.is_active && branch.is_certain)
}

impl<'a> Preprocessor<'a> {
    fn run(&mut self, lines: &'a [Line]) -> Result<Vec<Word<'a>>, Problem> {
        let (mut done, mut waiting) = (Vec::new(), Vec::new());
        for (index, line) in lines.iter().enumerate() {
            let words = token::split(&line.code, index).map(Word::of);
            let is_active = self.branches.last().is_none_or(|branch| branch.is_active);
            let directive = token::directive(&line.code);
            self.has_a_doubtful_macro |=
                self.asked_the_platform && matches!(directive, Some(("define" | "undef", _)));
            match directive {
                None if is_active => waiting.extend(words),
                Some((name @ ("define" | "undef"), _)) if is_active => {
                    done.extend(self.expand(std::mem::take(&mut waiting), 0)?);
                    self.define(name, words.skip(2).collect());
                }
                Some((name, _)) => self.branch(name, words.skip(1).collect(), is_active)?,
                None => {}
            }
        }
        done.extend(self.expand(waiting, 0)?);
        Ok(done)
    }

    fn define(&mut self, directive: &str, words: Vec<Word<'a>>) {
        let Some((name, mut body)) = words.split_first() else { return };
        if directive == "undef" {
            self.macros.remove(&name.text);
            return;
        }
        let mut parameters = None;
        if body.first().is_some_and(|open| open.text == "(" && open.span.start == name.span.end)
            && let Some(close) = body.iter().position(|word| word.text == ")")
        {
            parameters = Some(body[1..close].iter().step_by(2).map(|word| word.text.clone()).collect());
            body = &body[close + 1..];
        }
        self.macros.insert(name.text.clone(), Rc::new(Macro { parameters, body: body.to_vec() }));
    }

    /// Handles a directive that may open, change or close a branch. `words` begin with its name.
    fn branch(&mut self, directive: &str, words: Vec<Word<'a>>, is_active: bool) -> Result<(), Problem> {
        let is_settled = match directive {
            "if" | "ifdef" | "ifndef" => !is_active,
            "elif" | "else" => self.branches.pop().is_none_or(|branch| branch.is_settled),
            "endif" => {
                self.branches.pop();
                // The doubt outlasts the `#if` only if a macro may have been defined in it.
                self.asked_the_platform &= !self.branches.is_empty() || self.has_a_doubtful_macro;
                return Ok(());
            }
            _ => return Ok(()),
        };
        let is_active = !is_settled
            && match directive {
                "else" => true,
                "if" | "elif" => self.condition(&words)?,
                _ => words.get(1).is_some_and(|name| self.is_defined(name)) == (directive == "ifdef"),
            };
        let is_certain = !self.asked_the_platform && self.problem.is_none();
        self.branches.push(Branch { is_active, is_settled: is_settled || is_active, is_certain });
        Ok(())
    }

    fn is_defined(&mut self, name: &Word<'a>) -> bool {
        self.asked_the_platform |= name.text.starts_with("GL_") || name.text.starts_with("__");
        let is_known = self.macros.contains_key(&name.text) || name.text == "__LINE__";
        let is_for_es = name.text == "GL_ES" || name.text.starts_with("GL_OES_");
        if !is_known && !is_for_es && name.text.starts_with("GL_") {
            let message = format!("only the driver knows whether `{}` is defined", name.text);
            self.problem.get_or_insert(Problem::new(name.span, message));
        }
        is_known
    }

    fn condition(&mut self, words: &[Word<'a>]) -> Result<bool, Problem> {
        let (mut plain, mut rest) = (Vec::new(), &words[1..]);
        while let Some(first) = rest.first() {
            let (word, length) = match rest {
                [_, open, name, _, ..] if first.text == "defined" && open.text == "(" => (Some(name), 4),
                [_, name, ..] if first.text == "defined" => (Some(name), 2),
                _ => (None, 1),
            };
            let answer = word.map(|name| if self.is_defined(name) { "1" } else { "0" });
            plain.push(Word { text: answer.map_or(first.text.clone(), Cow::from), ..first.clone() });
            rest = &rest[length..];
        }
        let expanded = self.expand(plain, 0)?;
        for name in expanded.iter().filter(|word| token::is_name(&word.text)) {
            self.is_defined(name);
        }
        let value = evaluate(&mut &expanded[..], 0, 0);
        if value.is_none() {
            self.problem.get_or_insert(Problem::new(words[0].span, "this condition cannot be evaluated"));
        }
        Ok(value.is_some_and(|value| value != 0.0))
    }

    /// `words` with each macro expanded. `depth` is the number of macro arguments that they are nested in.
    fn expand(&mut self, words: Vec<Word<'a>>, depth: usize) -> Result<Vec<Word<'a>>, Problem> {
        // A stack, with the next token last. `None` marks the end of a macro's replacement.
        let mut pending: Vec<Option<Word<'a>>> = words.into_iter().rev().map(Some).collect();
        let mut done = Vec::new();
        while let Some(mut word) = self.take(&mut pending) {
            if word.text == "__LINE__" {
                word.text = (word.span.start.line + 1).to_string().into();
            }
            let found = self.macros.get(&word.text).cloned();
            word.is_final |= found.is_some() && self.open.contains(&word.text);
            let is_called = || pending.iter().rev().flatten().next().is_some_and(|next| next.text == "(");
            let Some(found) =
                found.filter(|found| !word.is_final && (found.parameters.is_none() || is_called()))
            else {
                done.push(word);
                continue;
            };
            if depth + self.open.len() > limits::NESTING {
                let message = format!("macros are nested over the limit of {} deep", limits::NESTING);
                return Err(Problem::fatal(word.span, message));
            }
            let (arguments, span) = match found.parameters {
                Some(_) => self.arguments(&mut pending, word.span)?,
                None => (Vec::new(), word.span),
            };
            let replacement = self.substitute(&found, &arguments, span, depth)?;
            pending.push(None);
            pending.extend(replacement.into_iter().rev().map(Some));
            self.open.push(word.text);
        }
        Ok(done)
    }

    fn take(&mut self, pending: &mut Vec<Option<Word<'a>>>) -> Option<Word<'a>> {
        loop {
            match pending.pop()? {
                Some(word) => return Some(word),
                None => self.open.pop(),
            };
        }
    }

    /// The arguments of the macro whose name is at `name`, and the span of the whole call.
    fn arguments(
        &mut self,
        pending: &mut Vec<Option<Word<'a>>>,
        name: Span,
    ) -> Result<(Vec<Vec<Word<'a>>>, Span), Problem> {
        self.take(pending);
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        while let Some(word) = self.take(pending) {
            self.spend(1, name)?;
            match &*word.text {
                "," | ")" if depth == 0 => {
                    arguments.push(std::mem::take(&mut current));
                    if word.text == ")" {
                        return Ok((arguments, name.to(word.span)));
                    }
                    continue;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            current.push(word);
        }
        Err(Problem::new(name, "this macro's argument list has no closing `)`"))
    }

    /// A macro's body, with the arguments in place of the parameters.
    fn substitute(
        &mut self,
        found: &Macro<'a>,
        arguments: &[Vec<Word<'a>>],
        span: Span,
        depth: usize,
    ) -> Result<Vec<Word<'a>>, Problem> {
        let mut words: Vec<Word<'a>> = Vec::new();
        let is_paste = |at: usize| found.body.get(at).is_some_and(|word| word.text == "##");
        for (at, word) in found.body.iter().enumerate().filter(|&(at, _)| !is_paste(at)) {
            let is_joined = is_paste(at.wrapping_sub(1));
            let parameter = found.parameters.iter().flatten().position(|name| *name == word.text);
            let mut piece = match parameter.and_then(|index| arguments.get(index)) {
                Some(argument) if is_joined || is_paste(at + 1) => argument.clone(),
                Some(argument) => self.expand(argument.clone(), depth + 1)?,
                None => vec![Word { span, ..word.clone() }],
            };
            self.spend(1 + piece.len(), span)?;
            if is_joined
                && !piece.is_empty()
                && let Some(last) = words.last_mut()
            {
                last.text.to_mut().push_str(&piece.remove(0).text);
                self.spend(last.text.len(), span)?;
            }
            words.extend(piece);
        }
        Ok(words)
    }

    fn spend(&mut self, words: usize, span: Span) -> Result<(), Problem> {
        self.expanded += words;
        if self.expanded > limits::MACRO_TOKENS {
            let message = format!("macros expand to over the limit of {} tokens", limits::MACRO_TOKENS);
            return Err(Problem::fatal(span, message));
        }
        Ok(())
    }
}

/// Evaluates a condition for as long as its operators have a precedence above `precedence`.
fn evaluate(words: &mut &[Word<'_>], precedence: u8, depth: usize) -> Option<f64> {
    let first = words.split_off_first().filter(|_| depth < limits::NESTING)?;
    let mut value = match &*first.text {
        "(" => (evaluate(words, 0, depth + 1)?, words.split_off_first()?).0,
        "+" => evaluate(words, u8::MAX, depth + 1)?,
        text if token::is_name(text) => 0.0,
        text => match op::prefix(text) {
            Some(op) => op.fold(&[evaluate(words, u8::MAX, depth + 1)?], true)?,
            None => token::number(text)?.1,
        },
    };
    while let Some(sign) = words.first()
        && let Some((tighter, op)) = op::infix(&sign.text).filter(|&(own, _)| own > precedence)
    {
        *words = &words[1..];
        let right = evaluate(words, tighter, depth + 1)?;
        value = match op {
            Some(op) => op.fold(&[value, right], true)?,
            None if sign.text == "&&" => f64::from(value != 0.0 && right != 0.0),
            None => f64::from(value != 0.0 || right != 0.0),
        };
    }
    Some(value)
}
