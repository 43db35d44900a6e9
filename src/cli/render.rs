//! `shadelab render`

use std::path::{Path, PathBuf};

use super::options::SceneOptions;
use super::stage::Stage;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::load::save;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png", value_parser = png_path)]
    out: PathBuf,
    #[command(flatten)]
    options: SceneOptions,
}

pub(super) fn run(Args { out, options }: &Args) -> Result<()> {
    let stage = Stage::load(options)?;
    if stage.inputs.includes(out) {
        return Err(Diagnostic::error(format!("{} is one of the scene's own files", out.display()))
            .help("choose another name")
            .into());
    }
    save::replace(out, &save::png(&stage.picture()?)?)
}

pub(super) fn png_path(text: &str) -> Result<PathBuf, String> {
    ending_in("png", text)
}

/// Insisting on the ending also keeps a slip such as `-o mine.fs` from replacing a shader.
pub(super) fn ending_in(ending: &str, text: &str) -> Result<PathBuf, String> {
    let fits = Path::new(text).extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    fits.then(|| text.into()).ok_or_else(|| format!("the file's name must end in .{ending}"))
}
