//! The programs that a scene is drawn with.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::gl::Gl;
use crate::load::Loader;
use crate::scene::Scene;
use crate::shaderprog::{
    FillColorShaderProg, GouraudShadingDemoShaderProg, PhongShadingDemoShaderProg, SceneShader, ShaderProg,
};

/// The programs that [`render_scene`](super::render_scene) draws with.
pub struct ShaderLib {
    pub(super) fill_color: FillColorShaderProg,
    pub(super) surface: Box<dyn SceneShader>,
}

/// Loads the shader that `scene` names, and prints any warnings.
pub fn create_shader_lib(gl: &Gl, scene: &Scene) -> Result<ShaderLib> {
    Loader::reporting(|loader| ShaderLib::load(gl, &scene.shader, scene, loader))
}

impl ShaderLib {
    /// Draws objects with a typed program of your own.
    pub fn new(gl: &Gl, surface: impl SceneShader + 'static) -> Result<Self> {
        Loader::reporting(|loader| Self::around(gl, Box::new(surface), loader))
    }

    pub(crate) fn around(gl: &Gl, surface: Box<dyn SceneShader>, loader: &mut Loader) -> Result<Self> {
        let fill_color =
            FillColorShaderProg::new(ShaderProg::find(gl, "fixed_color", &BTreeMap::new(), loader)?);
        Ok(Self { fill_color, surface })
    }

    /// Loads `shader`, and warns of whatever in it or in `scene` the other has no use for.
    pub(crate) fn load(gl: &Gl, shader: &str, scene: &Scene, loader: &mut Loader) -> Result<Self> {
        let base = ShaderProg::find(gl, shader, &scene.binds, loader)?;
        Self::around(gl, typed(shader, base), loader)?.reviewed(scene, loader)
    }

    /// Checks how the surface shader and `scene` fit together.
    pub(crate) fn reviewed(self, scene: &Scene, loader: &mut Loader) -> Result<Self> {
        let surface = self.surface();
        surface.check_values(&scene.uniforms)?;
        loader
            .warnings
            .extend([surface.unfed_warnings(&scene.uniforms), surface.unread_lights(scene)].concat());
        Ok(self)
    }

    /// The program that objects are drawn with.
    pub(crate) fn surface(&self) -> &ShaderProg {
        self.surface.base()
    }
}

/// The typed program for a shader. `gouraud` has its own, unless it has been edited to read more.
fn typed(shader: &str, mut base: ShaderProg) -> Box<dyn SceneShader> {
    if shader == "gouraud" {
        let gouraud = GouraudShadingDemoShaderProg::new(base);
        if gouraud.base.is_fully_fed() {
            return Box::new(gouraud);
        }
        base = gouraud.base;
    }
    Box::new(PhongShadingDemoShaderProg::new(base))
}
