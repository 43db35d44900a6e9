#version 100
// Ka, Kd and Ks are single numbers, and the colours have names of their own.
attribute vec3 a_normals;
attribute vec3 a_coords;
uniform mat4 u_ModelViewProjection_matrix;
uniform mat4 u_ModelView_matrix;
uniform mat3 u_Normal_matrix;
varying vec3 point, smooth;

void main() {
    point = vec3(u_ModelView_matrix * vec4(a_coords, 1.0));
    smooth = normalize(u_Normal_matrix * a_normals);
    gl_Position = u_ModelViewProjection_matrix * vec4(a_coords, 1.0);
}
