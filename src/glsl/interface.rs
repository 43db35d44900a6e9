//! Whether each stage has what it must, and hands the next one what that one reads.

use super::{Declaration, ShaderSource, Stage, StageSource, Storage, student_name, token};
use crate::diagnostic::Diagnostic;

impl StageSource {
    /// How many times `name` stands in the text, its declaration included.
    fn mentions(&self, name: &str) -> usize {
        token::all(&self.lines).iter().filter(|token| token.text == name).count()
    }

    /// Whether it has an `#if`, other than WebGL's guard round its `precision`.
    pub(super) fn has_conditions(&self) -> bool {
        self.lines
            .iter()
            .filter_map(|line| token::directive(&line.code))
            .any(|(name, rest)| name.starts_with("if") && !rest.contains("GL_"))
    }

    /// The inputs that are used as well as declared.
    fn inputs_read(&self) -> impl Iterator<Item = &Declaration> {
        // No driver has this many varyings, and it says so itself.
        self.declared(Storage::In).take(256).filter(|input| input.is_block || self.mentions(&input.name) > 1)
    }
}

impl ShaderSource {
    /// Whether the text shows that each triangle is drawn whole, where `MVP` puts it. Anything that
    /// might move a vertex or make a hole counts against it.
    pub fn keeps_the_shape(&self) -> bool {
        let [vertex, fragment] = &self.stages[..] else { return false };
        let words: Vec<&str> =
            token::all(&vertex.lines).iter().map(|token| student_name(token.text)).collect();
        let is_plain = |statement: &[&str]| {
            matches!(statement[0], ";" | "{")
                && statement[1..9].join(" ") == "gl_Position = MVP * vec4 ( Position ,"
                && matches!(statement[9..], ["1.0" | "1.0f" | "1", ")", ";"])
        };
        // A local variable or a macro of either name would be a further mention before this one.
        let first = |word: &str| {
            words.iter().enumerate().filter(|(_, other)| **other == word).nth(1).map(|(at, _)| at)
        };
        let at = words.windows(12).position(is_plain);
        at.is_some_and(|at| first("MVP") == Some(at + 3) && first("Position") == Some(at + 7))
            && vertex.mentions("gl_Position") == 1
            && [vertex, fragment].iter().all(|stage| {
                ["discard", "gl_FragDepth", "gl_ClipDistance"].iter().all(|word| stage.mentions(word) == 0)
            })
    }
}

/// Faults that drivers report without a line, or accept and then draw nothing for.
pub(super) fn check_stage(source: &StageSource) -> Result<Vec<Diagnostic>, Diagnostic> {
    let (file, stage) = (&source.file, source.stage.name());
    let first_line = || source.lines.iter().find_map(super::Line::place);
    if source.mentions("main") == 0 {
        let error = Diagnostic::error(format!("the {stage} has no `main` function")).at(first_line());
        return Err(error.help("a shader starts at `void main() { ... }`; is the file saved?"));
    }
    let main = source
        .declared(Storage::Function)
        .find(|function| function.name == "main")
        .and_then(|main| main.place.clone());
    let mut warnings = Vec::new();
    match source.stage {
        Stage::Vertex => {}
        Stage::Geometry if source.mentions("triangles") == 0 => {
            let error = Diagnostic::error(format!(
                "{file} must take triangles, which is what every model is made of"
            ));
            return Err(error.at(first_line()).help("write `layout(triangles) in;`"));
        }
        Stage::Geometry => {}
        // Unbalanced braces hide declarations, and the driver will have more to say of those.
        Stage::Fragment
            if main.is_some()
                && source.declared(Storage::Out).all(|output| source.mentions(&output.name) < 2) =>
        {
            let warning = Diagnostic::warning("the fragment shader never writes a colour").at(main);
            warnings.push(warning.help("declare `out vec4 FragColor;` and assign to it"));
        }
        Stage::Fragment => {}
    }
    Ok(warnings)
}

/// An error for each input that the stage before does not write in the same name and type.
pub(super) fn mismatches(source: &ShaderSource) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (index, pair) in source.stages.windows(2).enumerate() {
        let (before, after) = (&pair[0], &pair[1]);
        let is_default = source.is_lone_fragment && index == 0;
        let writer =
            if is_default { "the default vertex shader".to_owned() } else { before.file.to_string() };
        let outputs: Vec<&str> =
            before.declared(Storage::Out).map(|output| student_name(&output.name)).collect();
        for input in after.inputs_read() {
            let name = student_name(&input.name);
            let spelt = |d: &Declaration| format!("{}{}", if d.is_flat { "flat " } else { "" }, d.type_name);
            let error = match before.declared(Storage::Out).find(|output| {
                output.name == input.name || input.location.is_some() && output.location == input.location
            }) {
                Some(output) if spelt(output) == spelt(input) => continue,
                Some(output) => Diagnostic::error(format!(
                    "the varying `{name}` is `{}` here, but `{}` in {writer}",
                    spelt(input),
                    spelt(output)
                ))
                .help("give it the same type in both"),
                None if is_default => {
                    Diagnostic::error(format!("the varying `{name}` is not written by {writer}"))
                        .help(format!("it writes {}", outputs.join(", ")))
                        .help("for anything else, put a vertex shader with the same stem beside this file")
                }
                None => Diagnostic::error(format!(
                    "the varying `{name}` is read here, but {writer} has no output of that name"
                ))
                .suggest(name, &outputs)
                .help(format!(
                    "the {} needs `out {} {name};`",
                    before.stage.name(),
                    spelt(input)
                )),
            };
            errors.push(error.at(input.place.clone()));
        }
    }
    errors
}

/// A warning for each output that is read by the next stage but never given a value.
pub(super) fn unwritten(source: &ShaderSource) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for pair in source.stages.windows(2) {
        for input in
            pair[1].inputs_read().filter(|input| !input.is_block && pair[0].mentions(&input.name) == 1)
        {
            let output = pair[0].declared(Storage::Out).find(|output| output.name == input.name);
            let message = format!(
                "`{}` is read by the {}, but never written",
                student_name(&input.name),
                pair[1].stage.name()
            );
            warnings.extend(output.map(|output| {
                Diagnostic::warning(message).at(output.place.clone()).help("assign to it in `main`")
            }));
        }
    }
    if let [.., last, _] = &source.stages[..]
        && last.mentions("gl_Position") == 0
    {
        let warning =
            Diagnostic::warning(format!("{} never writes `gl_Position`, so nothing is drawn", last.file));
        warnings.push(warning.help("write `gl_Position = MVP * vec4(Position, 1.0);`"));
    }
    warnings
}
