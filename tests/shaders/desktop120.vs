#version 120
// The built-in attributes and matrices of OpenGL 2.
varying vec3 facing;

void main() {
    gl_TexCoord[0] = gl_ModelViewMatrix * gl_Vertex;
    gl_FrontColor = gl_Color;
    facing = normalize(gl_NormalMatrix * gl_Normal);
    gl_Position = ftransform();
}
