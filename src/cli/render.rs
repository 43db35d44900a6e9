//! `shadelab render`

use std::path::{Path, PathBuf};

use super::options::SceneOptions;
use super::stage::Stage;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::load::save;
use crate::trace::{Review, Warning};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png", value_parser = png_path)]
    out: PathBuf,
    /// Draw a variable in place of the colour: after its last assignment, or the one on that line
    #[arg(long, value_name = "NAME[@LINE]")]
    show: Option<String>,
    #[command(flatten)]
    options: SceneOptions,
}

pub(super) fn run(Args { out, show, options }: &Args) -> Result<()> {
    let mut stage = Stage::load(options)?;
    if stage.inputs.includes(out) {
        return Err(Diagnostic::error(format!("{} is one of the scene's own files", out.display()))
            .help("choose another name")
            .into());
    }
    if let Some(variable) = show {
        stage.shaders = stage.shaders.showing(&stage.gl, &stage.scene, variable)?;
    }
    let picture = stage.picture()?;
    for shaders in stage.shaders.each_lib() {
        let mut review = Review::of(&stage.gl, &stage.scene, shaders, &stage.frame);
        review.explains_darkness = show.is_none();
        Warning::diagnostics(&review.warnings()).iter().for_each(Diagnostic::print);
    }
    save::replace(out, &save::png(&picture)?)
}

pub(super) fn png_path(text: &str) -> Result<PathBuf, String> {
    ending_in("png", text)
}

/// Insisting on the ending also keeps a slip such as `-o mine.fs` from replacing a shader.
pub(super) fn ending_in(ending: &str, text: &str) -> Result<PathBuf, String> {
    let fits = Path::new(text).extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    fits.then(|| text.into()).ok_or_else(|| format!("the file's name must end in .{ending}"))
}
