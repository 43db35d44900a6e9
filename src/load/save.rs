//! Writing files: whole or not at all, and never over a student's work.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ImageEncoder, RgbImage};
use tempfile::NamedTempFile;

use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};

/// Writes a temporary file beside `path`, from where a rename makes it appear whole.
fn stage(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<NamedTempFile> {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    std::fs::create_dir_all(&folder)?;
    // Opened as any new file is, and not with a temporary file's private permissions.
    let open = |path: &Path| std::fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".shadelab").make_in(folder, open)?;
    let mut buffer = BufWriter::new(file.as_file_mut());
    write(&mut buffer)?;
    buffer.into_inner()?;
    file.as_file().sync_data()?;
    Ok(file)
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let help = match error.kind() {
        io::ErrorKind::AlreadyExists if path.exists() => {
            "it is left as it is; choose another name, or move it away"
        }
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            "free some space, or write somewhere else"
        }
        _ => "choose a place that you can write to",
    };
    Diagnostic::error(format!("cannot write {}: {error}", path.display())).help(help).into()
}

/// Writes a file that is ours to replace.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_with(path, |file| file.write_all(bytes))
}

/// The same, for contents that are made piece by piece.
pub(crate) fn replace_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    stage(path, write)
        .and_then(|file| Ok(file.persist(path).map(drop)?))
        .map_err(|error| unwritable(path, &error))
}

/// Writes a file that must not exist yet.
pub(crate) fn create(path: &Path, bytes: &[u8]) -> Result<()> {
    stage(path, |file| file.write_all(bytes))
        .and_then(|file| Ok(file.persist_noclobber(path).map(drop)?))
        .map_err(|error| unwritable(path, &error))
}

/// The absolute path with no links in it. Its last parts need not exist yet.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let resolved = Path::new(".").join(path).canonicalize().ok();
    resolved.or_else(|| Some(real_path(path.parent()?).join(path.file_name()?))).unwrap_or(path.to_owned())
}

/// The first of `name(1)`, `name(2)` and so on that is not taken.
pub(crate) fn unused(name: impl Fn(u32) -> PathBuf) -> PathBuf {
    (1..u32::MAX).map(&name).find(|path| path.symlink_metadata().is_err()).unwrap_or_else(|| name(0))
}

/// Writes `picture` to a new `shadelab-N.png` in the current folder.
pub(crate) fn screenshot(picture: &RgbImage) -> Result<PathBuf> {
    let path = unused(|n| format!("shadelab-{n}.png").into());
    create(&path, &png(picture)?)?;
    Ok(path)
}

/// `picture` as the bytes of a PNG file.
pub(crate) fn png(picture: &RgbImage) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    PngEncoder::new_with_quality(&mut bytes, CompressionType::Fast, FilterType::Adaptive)
        .write_image(picture, picture.width(), picture.height(), image::ExtendedColorType::Rgb8)
        .map_err(|error| Diagnostic::error(format!("cannot encode the picture: {error}")))?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn create_never_replaces_and_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("work.fs");
        create(&path, b"mine").unwrap();
        assert!(create(&path, b"other").unwrap_err().to_string().contains("left as it is"));
        assert_eq!(std::fs::read(&path).unwrap(), b"mine");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
