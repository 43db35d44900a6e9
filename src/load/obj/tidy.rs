//! Checks an OBJ file line by line, and rewrites it in a form that tobj cannot misread.

use std::collections::HashMap;
use std::fmt::Write;

use super::plain;
use super::statement::{Statement, statements};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::load::progress::LoadProgress;
use crate::scene::polygons::Smoothing;

/// tobj holds a group's faces in a memory-hungry form until the group ends, so groups are kept short.
const FACES_PER_CHUNK: usize = 1 << 15;

/// A file with one odd line often has thousands.
const WARNINGS: usize = 3;

/// What the three indices of a face vertex refer to.
const INDEXED: [&str; 3] = ["vertex", "texture coordinate", "normal"];

/// Statements that do not affect the image, or whose effect is computed from the faces.
const IGNORED: [&str; 8] = ["o", "g", "mg", "vp", "lod", "usemap", "maplib", "off"];

/// The colour of a vertex that has none when other vertices do: the default Kd.
const NO_COLOR: &str = " 0.7 0.7 0.7\n";

/// A run of faces that have one material and the same kinds of index. Each becomes a tobj model.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Chunk {
    pub material: u32,
    pub has_tex_coords: bool,
    pub has_normals: bool,
    pub smoothing: Smoothing,
}

/// A name in a file, and where it first appears.
pub(super) type Mention = (String, Place);

/// A validated OBJ file. tobj reads its four strings, one after another.
#[derive(Default)]
pub(super) struct Tidy {
    pub positions: String,
    pub tex_coords: String,
    pub normals: String,
    /// Every index is positive and in range.
    pub faces: String,
    pub chunks: Vec<Chunk>,
    pub triangles: usize,
    pub libraries: Vec<Mention>,
    /// Material `n` is `materials[n - 1]`; material 0 is the default.
    pub materials: Vec<Mention>,
    /// The factor that scales vertex colours into 0..1.
    pub color_scale: f64,
    /// The first point or line element. These are not drawn.
    pub skipped: Option<Place>,
    pub warnings: Vec<Diagnostic>,

    /// For each of [`INDEXED`], how many have been defined so far.
    counts: [usize; 3],
    /// For each of [`INDEXED`], the indices that were used before they were defined, with their lines. An
    /// index is recorded only if it is the largest so far.
    forward_refs: [Vec<(usize, usize)>; 3],
    /// For each of [`INDEXED`], whether the file defines none, in which case those indices are ignored.
    lacks: [bool; 3],
    /// Whether an index of 0 is read as none. It is, once `lacks` is known.
    allows_zero: bool,
    smoothing: Smoothing,
    colored: bool,
    material: u32,
    material_numbers: HashMap<String, u32>,
    faces_in_chunk: usize,
    face_vertices: Vec<[usize; 3]>,
}

impl Tidy {
    pub fn new(file: &str, text: &str, progress: &LoadProgress) -> Result<Self, Diagnostic> {
        Self::default().read(file, text, progress).or_else(|_| {
            // Some exporters write `f 1//1` or `f 1/0/0` whether or not they wrote those lists.
            let lacks = ["v", "vt", "vn"]
                .map(|list| list != "v" && statements(file, text).all(|statement| statement.keyword != list));
            Self { lacks, allows_zero: true, ..Self::default() }.read(file, text, progress)
        })
    }

    fn read(self, file: &str, text: &str, progress: &LoadProgress) -> Result<Self, Diagnostic> {
        let mut tidy = Self { color_scale: 1.0, ..self };
        for statement in statements(file, text) {
            if statement.line % (1 << 18) == 0 {
                progress.step(format!("checking line {}", statement.line));
            }
            tidy.add(&statement)?;
        }
        for (kind, forward_refs) in tidy.forward_refs.iter().enumerate() {
            if let Some(&(index, line)) = forward_refs.iter().find(|(index, _)| *index > tidy.counts[kind]) {
                let place = Place::line(file, line, text.split('\n').nth(line - 1).unwrap_or(""));
                return Err(out_of_range(kind, &index.to_string(), tidy.counts[kind], place));
            }
        }
        Ok(tidy)
    }

    /// The text of the faces, split at the chunk boundary that is nearest to its middle.
    pub fn halves_of_faces(&self) -> (&str, &str) {
        let starts = self.faces.match_indices('o').map(|(at, _)| at);
        self.faces.split_at(starts.min_by_key(|at| at.abs_diff(self.faces.len() / 2)).unwrap_or(0))
    }

    fn add(&mut self, statement: &Statement<'_>) -> Result<(), Diagnostic> {
        let is_plain = |count: usize| plain::is_decimals(&statement.rest, count);
        let copy = |out: &mut String, count: &mut usize| {
            out.extend([statement.keyword, " ", &statement.rest, "\n"]);
            *count += 1;
        };
        match statement.keyword {
            "v" if !self.colored && is_plain(3) => copy(&mut self.positions, &mut self.counts[0]),
            "vt" if is_plain(2) => copy(&mut self.tex_coords, &mut self.counts[1]),
            "vn" if is_plain(3) => copy(&mut self.normals, &mut self.counts[2]),
            "v" => self.add_position(statement)?,
            "vt" => {
                if self.has_a_bad_number(statement, "this texture coordinate is taken as 0, 0") {
                    self.tex_coords.push_str("vt 0 0\n");
                } else {
                    let given = copy_numbers(statement, &mut self.tex_coords, 1, 2)?;
                    self.tex_coords.push_str(if given == 1 { " 0\n" } else { "\n" });
                }
                self.counts[1] += 1;
            }
            "vn" => {
                // A normal of length 0 counts as missing.
                if self.has_a_bad_number(statement, "this normal is computed from its faces") {
                    self.normals.push_str("vn 0 0 0");
                } else {
                    copy_numbers(statement, &mut self.normals, 3, 3)?;
                }
                self.normals.push('\n');
                self.counts[2] += 1;
            }
            "f" => self.add_face(statement)?,
            "s" => {
                self.smoothing = match statement.words().next().unwrap_or("").to_ascii_lowercase().as_str() {
                    "off" | "0" => Smoothing::Flat,
                    group => Smoothing::Group(group.parse().unwrap_or(1)),
                }
            }
            "l" | "p" => _ = self.skipped.get_or_insert_with(|| statement.place()),
            "mtllib" => self.libraries.push((statement.rest.to_string(), statement.place())),
            "usemtl" => {
                self.material =
                    *self.material_numbers.entry(statement.rest.to_string()).or_insert_with(|| {
                        self.materials.push((statement.rest.to_string(), statement.place()));
                        self.materials.len() as u32
                    });
            }
            keyword if IGNORED.contains(&keyword) || self.warnings.len() >= WARNINGS => {}
            keyword => {
                let warning =
                    Diagnostic::warning("shadelab does not support this OBJ statement, so it is skipped");
                self.warnings.push(warning.at(statement.place().at_word(keyword)));
            }
        }
        Ok(())
    }

    /// Warns of the first few lines that have one, and says what is done `instead`.
    fn has_a_bad_number(&mut self, statement: &Statement<'_>, instead: &str) -> bool {
        let Some(word) = statement.words().find(|word| statement.number(word).is_err()) else { return false };
        self.warn(
            Diagnostic::warning(format!("`{word}` is not a finite number, so {instead}"))
                .at(statement.place().at_word(word)),
        );
        true
    }

    fn warn(&mut self, warning: Diagnostic) {
        let is_new = self.warnings.len() < WARNINGS
            && self.warnings.iter().all(|known| known.message != warning.message);
        self.warnings.extend(is_new.then_some(warning));
    }

    /// Parses `v x y z`, optionally followed by a weight, or by a colour with or without alpha.
    fn add_position(&mut self, statement: &Statement<'_>) -> Result<(), Diagnostic> {
        let start = self.positions.len();
        match copy_numbers(statement, &mut self.positions, 3, 3)? {
            3 | 4 => self.positions.push_str(if self.colored { NO_COLOR } else { "\n" }),
            6 | 7 => {
                if !std::mem::replace(&mut self.colored, true) {
                    self.positions =
                        self.positions[..start].replace('\n', NO_COLOR) + &self.positions[start..];
                }
                for word in statement.words().skip(3).take(3) {
                    let (value, plain) = statement.number(word)?;
                    self.positions.extend([" ", &plain]);
                    if value >= 2.0 {
                        self.color_scale = 1.0 / 255.0;
                    }
                }
                self.positions.push('\n');
            }
            given => {
                let error = Diagnostic::error(format!("a vertex has {given} numbers")).at(statement.place());
                return Err(error.help("write `v x y z`, or `v x y z r g b`"));
            }
        }
        self.counts[0] += 1;
        Ok(())
    }

    fn add_face(&mut self, statement: &Statement<'_>) -> Result<(), Diagnostic> {
        if let Some((vertex_count @ 3..=limits::POLYGON_VERTICES, has)) =
            plain::face_vertices(&statement.rest, &self.counts)
        {
            self.start_face(statement, vertex_count, has)?;
            self.faces.extend(["f ", &statement.rest, "\n"]);
            return Ok(());
        }
        self.face_vertices.clear();
        for word in statement.words() {
            if self.face_vertices.len() == limits::POLYGON_VERTICES {
                return Err(over_limit(statement, "this face", limits::POLYGON_VERTICES, "vertices"));
            }
            let vertex = self.parse_vertex(statement, word)?;
            self.face_vertices.push(vertex);
        }
        if self.face_vertices.len() < 3 {
            self.skipped.get_or_insert_with(|| statement.place());
            return Ok(());
        }
        let has = [0, 1, 2].map(|kind| self.face_vertices.iter().all(|vertex| vertex[kind] != 0));
        self.start_face(statement, self.face_vertices.len(), has)?;
        self.faces.push('f');
        for [position, tex_coord, normal] in &self.face_vertices {
            let _ = match has {
                [_, false, false] => write!(self.faces, " {position}"),
                [_, true, false] => write!(self.faces, " {position}/{tex_coord}"),
                [_, false, true] => write!(self.faces, " {position}//{normal}"),
                [_, true, true] => write!(self.faces, " {position}/{tex_coord}/{normal}"),
            };
        }
        self.faces.push('\n');
        Ok(())
    }

    /// Counts a face whose vertices have the indices in `has`, and starts a new chunk if it needs one.
    fn start_face(
        &mut self,
        statement: &Statement<'_>,
        vertex_count: usize,
        has: [bool; 3],
    ) -> Result<(), Diagnostic> {
        self.triangles += vertex_count - 2;
        if self.triangles > limits::TRIANGLES {
            return Err(over_limit(statement, "the model", limits::TRIANGLES, "triangles"));
        }
        let smoothing = if has[2] { Smoothing::ByAngle } else { self.smoothing };
        let chunk = Chunk { material: self.material, has_tex_coords: has[1], has_normals: has[2], smoothing };
        if self.chunks.last() != Some(&chunk) || self.faces_in_chunk == FACES_PER_CHUNK {
            self.chunks.push(chunk);
            self.faces.push_str("o\n");
            self.faces_in_chunk = 0;
        }
        self.faces_in_chunk += 1;
        Ok(())
    }

    /// Parses the indices in `v/vt/vn`. They count from 1, and an omitted one is returned as 0.
    fn parse_vertex(&mut self, statement: &Statement<'_>, word: &str) -> Result<[usize; 3], Diagnostic> {
        let malformed = || {
            statement
                .error(word, format!("`{word}` is not a valid face vertex"))
                .help("write integer indices: v, v/vt, v//vn or v/vt/vn")
        };
        let mut vertex = [0; 3];
        for (kind, part) in word.split('/').enumerate().filter(|&(kind, part)| kind == 0 || !part.is_empty())
        {
            let index: isize = part.parse().ok().filter(|_| kind < 3).ok_or_else(malformed)?;
            if self.lacks[kind] {
                let note = Diagnostic::note(format!(
                    "the faces have {0} indices, but the file defines no {0}s, so the indices are ignored",
                    INDEXED[kind]
                ));
                if self.warnings.iter().all(|known| known.message != note.message) {
                    self.warnings.push(note.at(statement.place()));
                }
                continue;
            }
            let count = self.counts[kind];
            vertex[kind] = if index < 0 { (count + 1).saturating_add_signed(index) } else { index as usize };
            if index == 0 && kind > 0 && self.allows_zero {
                let warning = format!(
                    "a {} index counts from 1, so this face is read as if it had none",
                    INDEXED[kind]
                );
                self.warn(Diagnostic::warning(warning).at(statement.place().at_word(word)));
            } else if vertex[kind] == 0 {
                return Err(out_of_range(kind, part, count, statement.place()));
            }
            if vertex[kind] > self.forward_refs[kind].last().map_or(count, |&(largest, _)| largest.max(count))
            {
                self.forward_refs[kind].push((vertex[kind], statement.line));
            }
        }
        Ok(vertex)
    }
}

/// Validates a statement's numbers, copies its keyword and the first `keep` of them, and returns their count.
fn copy_numbers(
    statement: &Statement<'_>,
    out: &mut String,
    min_count: usize,
    keep: usize,
) -> Result<usize, Diagnostic> {
    out.push_str(statement.keyword);
    let mut given = 0;
    for word in statement.words() {
        let (_, plain) = statement.number(word)?;
        if given < keep {
            out.push(' ');
            out.push_str(&plain);
        }
        given += 1;
    }
    if given < min_count {
        let error =
            Diagnostic::error(format!("`{}` needs {min_count} numbers, and has {given}", statement.keyword));
        return Err(error
            .at(statement.place())
            .help("the file may be cut short; export or download it again"));
    }
    Ok(given)
}

fn out_of_range(kind: usize, index: &str, count: usize, place: Place) -> Diagnostic {
    Diagnostic::error(format!("{} index {index} is out of range: there are {count}", INDEXED[kind]))
        .at(place.at_word(index))
        .help("indices count from 1, or back from -1; the file may be cut short")
}

fn over_limit(statement: &Statement<'_>, what: &str, limit: usize, unit: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} is over the limit of {limit} {unit}"))
        .at(statement.place())
        .help("simplify the model in a mesh editor")
}
