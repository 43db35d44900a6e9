//! A frame of `render_scene`, against the loop that anyone would write first.
#![allow(unsafe_code, reason = "the baseline is raw OpenGL")]

use shadelab::glow::{self, HasContext};
use shadelab::{Frame, Framebuffer, Gl, Scene, glm};

use crate::measure::{medians, report_ratio, time};
use crate::support::{assert_matches, repository};

pub fn against_a_plain_loop() {
    let gl = Gl::headless().unwrap();
    let mut scene = shadelab::setup_scene(repository("models/bunny.obj")).unwrap();
    scene.markers = false;
    let shaders = shadelab::create_shader_lib(&gl, &scene).unwrap();
    let framebuffer = Framebuffer::new(&gl, 600, 600, 0).unwrap();
    let plain = PlainLoop::new(gl.raw(), &scene);
    // SAFETY: the context is current.
    let finish = || unsafe { gl.raw().finish() };
    let ours = |time: f64| {
        framebuffer.bind();
        shadelab::setup_render_state(&gl);
        shadelab::render_scene(&gl, &scene, &shaders, &Frame::new(600, 600).at(time));
        finish();
    };
    let theirs = |time: f64| {
        framebuffer.bind();
        plain.draw(gl.raw(), &scene, time);
        finish();
    };
    ours(1.0);
    let picture = framebuffer.read().unwrap();
    theirs(1.0);
    assert_matches(&picture, &framebuffer.read().unwrap(), "the two loops");

    let mut now = 0.0;
    let [ours, theirs] = medians(200, || {
        now += 0.06;
        [time(|| ours(now)), time(|| theirs(now))]
    });
    report_ratio("a frame / a plain indexed loop", ours, theirs, "ms", Some(0.8));
}

/// One vertex array and one `glDrawElements`, with the triangles in the file's order.
struct PlainLoop {
    program: glow::Program,
    vertex_array: glow::VertexArray,
    indices: i32,
}

impl PlainLoop {
    fn new(gl: &glow::Context, scene: &Scene) -> Self {
        let mesh = &scene.objects[0].mesh;
        let floats = |vectors: &[glm::Vec3]| -> Vec<f32> { vectors.iter().flatten().copied().collect() };
        // SAFETY: the context is current, and each buffer has an entry for every vertex.
        unsafe {
            let program = gl.create_program().unwrap();
            for (kind, file) in [(glow::VERTEX_SHADER, "vs"), (glow::FRAGMENT_SHADER, "fs")] {
                let shader = gl.create_shader(kind).unwrap();
                let path = repository(&format!("shaders/spotlight.{file}"));
                gl.shader_source(shader, &std::fs::read_to_string(path).unwrap());
                gl.compile_shader(shader);
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            let vertex_array = gl.create_vertex_array().unwrap();
            gl.bind_vertex_array(Some(vertex_array));
            let upload = |target: u32, bytes: &[u8]| {
                gl.bind_buffer(target, gl.create_buffer().ok());
                gl.buffer_data_u8_slice(target, bytes, glow::STATIC_DRAW);
            };
            for (location, vectors) in [(0, mesh.positions()), (1, mesh.normals())] {
                upload(glow::ARRAY_BUFFER, bytemuck::cast_slice(&floats(vectors)));
                gl.vertex_attrib_pointer_f32(location, 3, glow::FLOAT, false, 0, 0);
                gl.enable_vertex_attrib_array(location);
            }
            upload(glow::ELEMENT_ARRAY_BUFFER, bytemuck::cast_slice(mesh.triangles()));
            Self { program, vertex_array, indices: 3 * mesh.triangles().len() as i32 }
        }
    }

    fn draw(&self, gl: &glow::Context, scene: &Scene, time: f64) {
        let (object, camera) = (&scene.objects[0], &scene.camera);
        let (sun, bulb, spot) = (&scene.directional_lights[0], &scene.point_lights[0], &scene.spot_lights[0]);
        let (world, view) = (object.world_matrix(time), camera.view_matrix());
        let material = object.material_of(&object.mesh.sub_meshes()[0]);
        // SAFETY: the context is current, and the indices are within the buffers.
        unsafe {
            gl.enable(glow::DEPTH_TEST);
            gl.clear_color(scene.background.x, scene.background.y, scene.background.z, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            gl.use_program(Some(self.program));
            let at = |name: &str| gl.get_uniform_location(self.program, name);
            for (name, matrix) in [
                ("MVP", camera.proj_matrix(1.0) * view * world),
                ("worldMatrix", world),
                ("viewMatrix", view),
                ("normalMatrix", glm::inverse_transpose(view * world)),
            ] {
                gl.uniform_matrix_4_f32_slice(at(name).as_ref(), false, matrix.as_slice());
            }
            for (name, vector) in [
                ("cameraPos", camera.position),
                ("Ka", material.ka),
                ("Kd", material.kd),
                ("Ks", material.ks),
                ("ambientLight", scene.ambient),
                ("dirLightDir", sun.direction.normalize()),
                ("dirLightRadiance", sun.radiance),
                ("pointLightPos", bulb.position),
                ("pointLightIntensity", bulb.intensity),
                ("spotLightPos", spot.position),
                ("spotLightDir", spot.direction.normalize()),
                ("spotLightIntensity", spot.intensity),
            ] {
                gl.uniform_3_f32_slice(at(name).as_ref(), vector.as_slice());
            }
            for (name, value) in [
                ("Ns", material.ns),
                ("spotLightCutoffStart", spot.cutoff_start),
                ("spotLightTotalWidth", spot.total_width),
            ] {
                gl.uniform_1_f32(at(name).as_ref(), value);
            }
            gl.bind_vertex_array(Some(self.vertex_array));
            gl.draw_elements(glow::TRIANGLES, self.indices, glow::UNSIGNED_INT, 0);
        }
    }
}
