//! Rebuilds the crate when a built-in file is added or removed, which `include_dir!` cannot see.

fn main() {
    for folder in ["shaders", "models", "textures"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
