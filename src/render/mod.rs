//! Drawing a scene. The window, `shadelab render` and the checker all come through here.

mod lobe;
mod overlays;
mod picture;
mod shader_lib;

pub(crate) use lobe::Lobe;
pub(crate) use picture::{DIFFERENCE_GAIN, draw_frame, draw_picture};
pub(crate) use shader_lib::{Helpers, typed};
pub use shader_lib::{ShaderLib, create_shader_lib};

use crate::gl::Gl;
use crate::scene::{Frame, PolygonMode, Scene, ScenePointLight};
use crate::shaderprog::{DrawCall, FillColorShaderProg, SceneShader, Transforms};

/// Sets the pipeline's switches. Call it before each frame, since whatever else draws in the
/// window may change them.
pub fn setup_render_state(gl: &Gl) {
    // Without the depth test, the triangle drawn last wins instead of the nearest.
    gl.switch(glow::DEPTH_TEST, true);
    gl.switch(glow::CULL_FACE, false);
    gl.switch(glow::BLEND, false);
    gl.switch(glow::SCISSOR_TEST, false);
}

/// Draws `scene` into the framebuffer that is bound.
pub fn render_scene(gl: &Gl, scene: &Scene, shaders: &ShaderLib, frame: &Frame) {
    gl.free_unused();
    gl.clear(&scene.background);
    gl.polygon_mode(scene.polygon_mode);
    draw_objects(gl, scene, &*shaders.surface, frame);
    gl.polygon_mode(PolygonMode::Fill);
    draw_light_markers(scene, &shaders.helpers.fill_color, frame);
    overlays::draw(gl, scene, shaders, frame);
}

fn draw_objects(gl: &Gl, scene: &Scene, shader: &dyn SceneShader, frame: &Frame) {
    shader.base().bind();
    for object in &scene.objects {
        let transforms = Transforms::new(object.world_matrix(frame.time), &scene.camera, frame);
        gl.front_face(object.is_mirrored());
        for sub_mesh in object.mesh.sub_meshes() {
            let material = scene.material(object, sub_mesh);
            shader.set_uniforms(&DrawCall::new(scene, frame, &transforms, &material));
            shader.base().set_user_uniforms(&scene.uniforms);
            shader.base().draw(&object.mesh, sub_mesh, &material.kd);
        }
    }
    shader.base().unbind();
}

fn draw_light_markers(scene: &Scene, shader: &FillColorShaderProg, frame: &Frame) {
    shader.base().bind();
    for marker in scene.light_markers(frame.time) {
        let transforms = Transforms::new(marker.world_matrix, &scene.camera, frame);
        shader.set_uniforms(transforms.mvp(), marker.vis_color);
        shader.base().draw_point(ScenePointLight::SIZE * frame.pixel_ratio);
    }
    shader.base().unbind();
}
