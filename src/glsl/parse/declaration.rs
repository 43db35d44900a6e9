//! Declarations: of variables, structs, interface blocks and functions.

use std::sync::Arc;

use super::{Parsed, Parser, ScopeEntry};
use crate::glsl::tree::{FnId, Function, Problem, Span, StmtId, StmtKind, Storage, VarId};
use crate::glsl::types::{Interpolation, Member, Struct, Type};
use crate::glsl::{Stage, token};
use crate::limits;

/// The qualifiers before a type.
#[derive(Clone, Default)]
struct Qualifiers {
    is_const: bool,
    is_in: bool,
    is_out: bool,
    is_uniform: bool,
    interpolation: Interpolation,
    location: Option<u32>,
    /// The names in `layout(...)`.
    layout: Vec<String>,
}

impl Qualifiers {
    fn storage(&self) -> Storage {
        match self {
            Self { is_uniform: true, .. } => Storage::Uniform,
            Self { is_in: true, .. } => Storage::In,
            Self { is_out: true, .. } => Storage::Out,
            Self { is_const: true, .. } => Storage::Const,
            _ => Storage::Plain,
        }
    }
}

impl Parser<'_> {
    /// Whether a statement in a function declares something. `vec3(0);` does not.
    pub(super) fn is_at_declaration(&self) -> bool {
        if matches!(self.peek(), "const" | "struct") {
            return true;
        }
        let after_brackets = || (1..256).find(|&at| self.ahead(at) == "]").map_or(0, |close| close + 1);
        let next = if self.ahead(1) == "[" { after_brackets() } else { 1 };
        self.type_named(self.peek()).is_some() && self.ahead(next) != "("
    }

    /// Parses anything that can appear outside a function.
    pub(super) fn global(&mut self) -> Parsed<StmtKind> {
        if self.accept(";") { Ok(StmtKind::List(Vec::new())) } else { self.declaration() }
    }

    pub(super) fn declaration(&mut self) -> Parsed<StmtKind> {
        let qualifiers = self.qualifiers()?;
        let mut declared = Vec::new();
        if self.peek() == ";" && qualifiers.is_in {
            self.tree.input_layout.extend(qualifiers.layout);
        } else if self.ahead(1) == "{" && self.peek() != "struct" {
            self.interface_block(&qualifiers)?;
        } else if self.peek() == ";" || matches!(self.find(self.peek()), Some(ScopeEntry::Variable(_))) {
            // `invariant gl_Position;`, or a default layout.
            self.skip_to(&[";"]);
        } else {
            let ty = self.full_type()?;
            if self.ahead(1) == "(" {
                return self.function(ty).map(|()| StmtKind::List(declared));
            }
            while self.peek() != ";" && (declared.is_empty() || self.accept(",")) {
                declared.push(self.variable(&qualifiers, ty.clone())?);
            }
        }
        self.expect(";").map(|()| StmtKind::List(declared))
    }

    fn qualifiers(&mut self) -> Parsed<Qualifiers> {
        let mut qualifiers = Qualifiers::default();
        loop {
            match self.peek() {
                "const" => qualifiers.is_const = true,
                "in" => qualifiers.is_in = true,
                "out" => qualifiers.is_out = true,
                "inout" => (qualifiers.is_in, qualifiers.is_out) = (true, true),
                "uniform" => qualifiers.is_uniform = true,
                "flat" => qualifiers.interpolation = Interpolation::Flat,
                "noperspective" => qualifiers.interpolation = Interpolation::NoPerspective,
                "smooth" | "centroid" | "invariant" => {}
                "layout" => {
                    self.layout(&mut qualifiers)?;
                    continue;
                }
                _ => return Ok(qualifiers),
            }
            self.advance();
        }
    }

    fn layout(&mut self, qualifiers: &mut Qualifiers) -> Parsed<()> {
        self.advance();
        self.expect("(")?;
        loop {
            let (name, _) = self.expect_name()?;
            let value = if self.accept("=") { Some(self.constant()? as u32) } else { None };
            qualifiers.location = value.filter(|_| name == "location").or(qualifiers.location);
            qualifiers.layout.push(name.to_owned());
            if !self.accept(",") {
                return self.expect(")");
            }
        }
    }

    /// A type's name or a struct's definition, and any brackets after it.
    fn full_type(&mut self) -> Parsed<Type> {
        let ty = if self.accept("struct") {
            let name = if self.peek() == "{" { "" } else { self.expect_name()?.0 };
            let ty = self.members(name, Interpolation::Smooth)?.0;
            self.name(name, ScopeEntry::Struct(ty.clone()));
            ty
        } else {
            let ty = self.type_named(self.peek()).ok_or_else(|| self.unexpected("a type"))?;
            self.advance();
            ty
        };
        self.brackets(ty)
    }

    /// An array of `element` if brackets follow. Its length is 0 if they are empty.
    pub(super) fn brackets(&mut self, element: Type) -> Parsed<Type> {
        let start = self.span();
        if matches!(element, Type::Array(..) | Type::Void) || !self.accept("[") {
            return Ok(element);
        }
        let length = if self.peek() == "]" { 0 } else { self.constant()? as usize };
        self.expect("]")?;
        self.within_limit(Type::Array(Arc::new(element), length), start)
    }

    fn within_limit(&self, ty: Type, start: Span) -> Parsed<Type> {
        if ty.size() > limits::ARRAY_NUMBERS {
            let message =
                format!("the size of this type is over the limit of {} numbers", limits::ARRAY_NUMBERS);
            return Err(Problem::fatal(self.since(start), message));
        }
        Ok(ty)
    }

    /// Parses the members of a struct or a block, and returns a struct type and the span of each member's
    /// name.
    fn members(&mut self, name: &str, interpolation: Interpolation) -> Parsed<(Type, Vec<Span>)> {
        let start = self.span();
        self.expect("{")?;
        let mut layout = Struct { name: name.to_owned(), members: Vec::new(), size: 0, depth: 1 };
        let mut spans = Vec::new();
        while layout.members.is_empty() || !self.accept("}") {
            let own = self.qualifiers()?.interpolation;
            let interpolation = if own == Interpolation::Smooth { interpolation } else { own };
            let shared = self.nested(Self::full_type)?;
            let element = shared.element().map_or(shared.clone(), |(element, _)| element);
            if let Type::Struct(inner) = element {
                layout.depth = layout.depth.max(inner.depth + 1);
            }
            loop {
                let (name, span) = self.expect_name()?;
                let (ty, offset) = (self.brackets(shared.clone())?, layout.size);
                if ty.size() == 0 {
                    return Err(Problem::new(span, format!("`{name}` has no size")));
                }
                layout.size += ty.size();
                layout.members.push(Member { name: name.to_owned(), ty, offset, interpolation });
                spans.push(span);
                if !self.accept(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        if layout.depth > limits::NESTING {
            return Err(self.too_deep());
        }
        Ok((self.within_limit(Type::Struct(Arc::new(layout)), start)?, spans))
    }

    fn interface_block(&mut self, qualifiers: &Qualifiers) -> Parsed<()> {
        let (block, _) = self.expect_name()?;
        let (ty, spans) = self.members(block, qualifiers.interpolation)?;
        let mut declared = Vec::new();
        if token::is_name(self.peek()) {
            let (name, span) = self.expect_name()?;
            let ty = self.brackets(ty)?;
            declared.push(self.declare_qualified(name, ty, qualifiers, span));
        } else if let Type::Struct(layout) = ty {
            for (member, span) in layout.members.iter().zip(spans) {
                let qualifiers = Qualifiers { interpolation: member.interpolation, ..qualifiers.clone() };
                declared.push(self.declare_qualified(&member.name, member.ty.clone(), &qualifiers, span));
            }
        }
        declared.into_iter().for_each(|variable| self.tree[variable].block = Some(block.to_owned()));
        Ok(())
    }

    fn declare_qualified(&mut self, name: &str, ty: Type, qualifiers: &Qualifiers, span: Span) -> VarId {
        if qualifiers.layout.iter().any(|word| word == "origin_upper_left" || word == "pixel_center_integer")
        {
            self.tree.input_layout.extend(qualifiers.layout.clone());
        }
        // A built-in variable is redeclared only to give it qualifiers.
        if let Some(&ScopeEntry::Variable(built_in)) = self.find(name).filter(|_| name.starts_with("gl_")) {
            return built_in;
        }
        // A geometry shader's inputs are arrays of no declared size, with an element for each vertex.
        if ty.size() == 0 && self.stage != Stage::Geometry {
            self.note(Problem::new(span, format!("`{name}` has no size")));
        }
        let variable = self.declare(name, ty, qualifiers.storage(), span);
        self.tree[variable].location = qualifiers.location;
        self.tree[variable].interpolation = qualifiers.interpolation;
        variable
    }

    /// One name of a declaration, and its initialiser.
    fn variable(&mut self, qualifiers: &Qualifiers, ty: Type) -> Parsed<StmtId> {
        let (name, span) = self.expect_name()?;
        let mut ty = self.brackets(ty)?;
        let mut value = None;
        if self.accept("=") {
            let is_sized = ty.size() > 0;
            let given = match self.peek() {
                "{" => self.initialiser_list(&ty)?,
                _ => self.expression_or_skip(&[",", ";"], Some(&ty).filter(|_| is_sized)),
            };
            ty = if is_sized { ty } else { self.tree[given].ty.clone() };
            value = Some(given);
        } else if let Type::Array(element, 0) = &ty
            && self.stage != Stage::Geometry
        {
            ty = self.within_limit(Type::Array(element.clone(), self.implied_length(name)), span)?;
        }
        let variable = self.declare_qualified(name, ty.clone(), qualifiers, span);
        if qualifiers.is_const || qualifiers.is_uniform {
            let reduced = value.and_then(|value| self.tree.constant(value)).zip(ty.scalar());
            self.tree[variable].initial =
                reduced.map(|(number, scalar)| self.tree.literal(scalar, number, span)).or(value);
        }
        Ok(self.tree.add_statement(StmtKind::Declare(variable, value), self.since(span)))
    }

    /// An array that is declared with no size is as long as its constant indices need.
    fn implied_length(&self, name: &str) -> usize {
        let index = |text: &str| match self.find(text) {
            Some(&ScopeEntry::Variable(id)) if self.tree[id].storage == Storage::Const => {
                self.tree.constant(self.tree[id].initial?)
            }
            _ => Some(token::number(text)?.1),
        };
        let uses =
            self.words[self.at..].windows(4).filter(|words| words[0].text == name && words[1].text == "[");
        let lengths = uses.map(|words| {
            index(&words[2].text)
                .filter(|_| words[3].text == "]")
                .map(|index| (index as usize).saturating_add(1))
        });
        lengths.collect::<Option<Vec<_>>>().and_then(|lengths| lengths.into_iter().max()).unwrap_or(0)
    }

    /// A prototype or a definition, from its name on.
    fn function(&mut self, result: Type) -> Parsed<()> {
        let (name, span) = self.expect_name()?;
        self.scoped(|parser| {
            let parameters = parser.parameters()?;
            let function = parser.overload(name, span, &parameters, result);
            if parser.accept(";") {
                return Ok(());
            }
            let outer = parser.function.replace(function);
            let body = parser.statement_or_skip(Self::block);
            parser.function = outer;
            parser.tree[function] =
                Function { span, parameters, body: Some(body), ..parser.tree[function].clone() };
            Ok(())
        })
    }

    fn parameters(&mut self) -> Parsed<Vec<VarId>> {
        self.expect("(")?;
        self.accept("void");
        let mut parameters = Vec::new();
        while !self.accept(")") {
            if !parameters.is_empty() {
                self.expect(",")?;
            }
            let Qualifiers { is_in, is_out, .. } = self.qualifiers()?;
            let (ty, span) = (self.full_type()?, self.span());
            let name = if token::is_name(self.peek()) { self.advance() } else { "" };
            let storage = Storage::Parameter { is_copied_in: is_in || !is_out, is_copied_out: is_out };
            let ty = self.brackets(ty)?;
            parameters.push(self.declare(name, ty, storage, span));
        }
        Ok(parameters)
    }

    /// The function with this name and these parameter types. It is created if it is new.
    fn overload(&mut self, name: &str, span: Span, parameters: &[VarId], result: Type) -> FnId {
        let tree = &self.tree;
        let types = |list: &[VarId]| list.iter().map(|&id| tree[id].ty.clone()).collect::<Vec<_>>();
        let known = self.overloads.entry(name.to_owned()).or_default();
        if let Some(&function) = known.iter().find(|&&id| types(&tree[id].parameters) == types(parameters)) {
            return function;
        }
        let function = FnId(tree.functions.len());
        known.push(function);
        let result = self.tree.add_variable("return", result, Storage::Plain, span);
        self.tree[result].scope = 0..0;
        let (name, parameters) = (name.to_owned(), parameters.to_vec());
        self.tree.functions.push(Function { name, span, parameters, result, body: None });
        function
    }
}
