//! `--show NAME[@LINE]`: finds where a variable is assigned, and inserts code there to output its value.

use super::tree::{Position, Span, Stmt, StmtId, StmtKind, Storage, VarId};
use super::types::Type;
use super::{ShaderSource, Stage, StageSource, student_name};
use crate::diagnostic::{Diagnostic, Severity};

/// A variable to draw in place of the colour.
#[derive(Clone, Debug)]
pub(super) struct Shown {
    pub stage: Stage,
    /// The code that copies the variable to the output, and where each piece is inserted.
    pub insertions: Vec<(Position, String)>,
}

impl ShaderSource {
    /// Makes the program draw the variable `NAME` or `NAME@LINE` in place of its colour.
    pub fn show(&mut self, wanted: &str) -> Result<(), Diagnostic> {
        if let Some(note) = self.why_untraceable() {
            return Err(Diagnostic { severity: Severity::Error, ..note });
        }
        let (name, at) = wanted.split_once('@').map_or((wanted, None), |(name, at)| (name, Some(at)));
        // Both stages may assign it on a line of that number: `N@phong.vs:20` says which.
        let (file, line) =
            at.and_then(|at| at.rsplit_once(':')).map_or(("", at), |(file, line)| (file, Some(line)));
        let bad_line =
            |_| Diagnostic::error(format!("cannot parse `{wanted}`")).help("write NAME or NAME@LINE");
        let line: Option<usize> = line.map(|line| line.trim().parse().map_err(bad_line)).transpose()?;
        let mut elsewhere = Vec::new();
        for source in self.stages.iter().rev() {
            let mut sites = source.sites(name.trim());
            elsewhere.extend(sites.iter().filter_map(|site| source.place(site.span)));
            if line.is_none() && sites.iter().any(|site| site.is_assignment) {
                sites.retain(|site| site.is_assignment);
            }
            let is_there = |site: &AssignmentSite| {
                source
                    .place(site.span)
                    .is_some_and(|place| Some(place.line) == line && place.file.ends_with(file))
            };
            sites.retain(|site| line.is_none() || is_there(site));
            if !sites.is_empty() {
                let insertions = source.copies(name.trim(), &sites)?;
                self.shown = Some(Shown { stage: source.stage, insertions });
                return Ok(());
            }
        }
        if let Some(line) = line.filter(|_| !elsewhere.is_empty()) {
            let places: Vec<String> =
                elsewhere.iter().map(|place| format!("{}:{}", place.file, place.line)).collect();
            let error = Diagnostic::error(format!("`{name}` is not assigned on line {line}"));
            return Err(error.help(format!("it gets a value at {}", places.join(", "))));
        }
        let variables = self.stages.iter().flat_map(|source| &source.tree.variables);
        let mut names: Vec<&str> = variables.map(|variable| student_name(&variable.name)).collect();
        names.retain(|name| !name.is_empty() && !name.starts_with("gl_") && *name != "return");
        names.sort_unstable();
        names.dedup();
        Err(Diagnostic::error(format!("the shader does not assign to any variable called `{name}`"))
            .suggest(name, &names))
    }
}

/// A place where a variable gets a value.
struct AssignmentSite {
    variable: VarId,
    span: Span,
    /// If not, the value is passed in: the variable is a parameter, an input or a uniform.
    is_assignment: bool,
    copy: Insertion,
}

/// Where the statement that copies a variable to the output can be inserted.
enum Insertion {
    After(Position),
    /// In new braces with this statement, after it or before it.
    Following(Span),
    Preceding(Span),
    /// In place of this `return`, which has no variable to copy.
    Return(Span),
}

impl StageSource {
    /// Where the variable that `path` begins with gets its values.
    fn sites(&self, path: &str) -> Vec<AssignmentSite> {
        let tree = &self.tree;
        let name = path.split(['.', '[']).next().unwrap_or(path);
        let is_it = |id: &VarId| tree[*id].written_name() == name;
        let mut sites = Vec::new();
        for function in &tree.functions {
            let Some(body) = function.body else { continue };
            let start = tree[body].span.start;
            let opening = Position { column: start.column + 1, ..start };
            let is_global = |id: &VarId| {
                function.name == "main"
                    && tree[*id].scope.end == usize::MAX
                    && tree[*id].name != "gl_temporary"
            };
            let globals = (0..tree.variables.len()).map(VarId).filter(is_global);
            for variable in globals.chain(function.parameters.iter().copied()).filter(is_it) {
                if tree[variable].storage != Storage::Out && tree[variable].span.start < start {
                    let (span, copy) = (tree[variable].span, Insertion::After(opening));
                    sites.push(AssignmentSite { variable, span, is_assignment: false, copy });
                }
            }
            for id in tree.statements_within(body) {
                let (kind, span) = (&tree[id].kind, tree[id].span);
                let mut assigned = tree.assigned_by(id);
                if let StmtKind::Declare(variable, Some(_)) = kind {
                    assigned.push(*variable);
                }
                if matches!(kind, StmtKind::Return(Some(_))) && name == "return" {
                    let copy = Insertion::Return(span);
                    sites.push(AssignmentSite { variable: function.result, span, is_assignment: true, copy });
                } else if let Some(variable) = assigned.into_iter().find(is_it) {
                    sites.push(AssignmentSite {
                        variable,
                        span,
                        is_assignment: true,
                        copy: self.placement(id),
                    });
                }
            }
        }
        sites
    }

    /// Where to insert the copy of the value that a statement assigns.
    fn placement(&self, id: StmtId) -> Insertion {
        let tree = &self.tree;
        let enclosing_list = |id: StmtId| {
            let holds = |list: &Stmt| matches!(&list.kind, StmtKind::List(inner) if inner.contains(&id));
            tree.statements.iter().position(holds).map(StmtId)
        };
        // One name of a declaration is not a statement of its own.
        let is_declaration = matches!(tree[id].kind, StmtKind::Declare(..));
        let whole = enclosing_list(id).filter(|_| is_declaration).unwrap_or(id);
        // A loop's header cannot hold a statement, so the copy goes at the start of each iteration.
        let repeated = enclosing_list(whole).and_then(|list| tree[list].kind.inner().pop()).unwrap_or(whole);
        match tree[repeated].kind {
            StmtKind::Loop { body, .. } => Insertion::Preceding(tree[body].span),
            _ if is_declaration => Insertion::After(tree[whole].span.end),
            _ => Insertion::Following(tree[whole].span),
        }
    }

    /// The code that copies `path` to the output at each of `sites`.
    fn copies(&self, path: &str, sites: &[AssignmentSite]) -> Result<Vec<(Position, String)>, Diagnostic> {
        let rest = &path[path.find(['.', '[']).unwrap_or(path.len())..];
        let mut insertions = Vec::new();
        for site in sites {
            let variable = &self.tree[site.variable];
            let leaves = variable.ty.leaves("");
            let part = leaves.iter().find(|leaf| leaf.name == rest).map(|leaf| &leaf.ty);
            let Some(Type::Vector(_, components)) = part else {
                let error = Diagnostic::error(format!(
                    "`{path}` is not a number or a vector, so there is no colour to show for it"
                ));
                let parts = leaves.iter().filter(|leaf| !leaf.ty.is_matrix() && !leaf.name.is_empty());
                let help =
                    parts.take(1).map(|leaf| format!("try `{}{}`", student_name(&variable.name), leaf.name));
                return Err(help.fold(error.at(self.place(site.span)), Diagnostic::help));
            };
            let blue = if *components == 2 { ", 0.0" } else { "" };
            let name = if variable.name == "return" { "shadelab_return" } else { &variable.name };
            let copy = format!(" shadelab_shown = vec3({name}{rest}{blue}); ");
            insertions.extend(match site.copy {
                // The prefix turns the keyword into the name of a variable.
                Insertion::Return(Span { start, end }) => vec![
                    (start, format!("{{ {} shadelab_", variable.ty)),
                    (Position { column: start.column + "return".len(), ..start }, " =".into()),
                    (end, copy + "return shadelab_return; }"),
                ],
                Insertion::After(end) => vec![(end, copy)],
                Insertion::Following(span) => vec![(span.start, "{ ".into()), (span.end, copy + "}")],
                Insertion::Preceding(span) => {
                    vec![(span.start, format!("{{{copy}")), (span.end, " }".into())]
                }
            });
        }
        Ok(insertions)
    }
}
