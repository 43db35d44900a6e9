#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, normalMatrix;
out vec3 n_eye;
void main() {
    n_eye = mat3(normalMatrix) * Normal;
    gl_Position = MVP * vec4(Position, 1.0);
}
