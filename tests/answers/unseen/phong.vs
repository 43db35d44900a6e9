#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 projMatrix, modelViewMatrix;
uniform mat3 normalMatrix;
out vec4 eyePosition;
out vec3 eyeNormal;
void main() {
    eyePosition = modelViewMatrix * vec4(Position, 1.0);
    eyeNormal = normalize(normalMatrix * Normal);
    gl_Position = projMatrix * eyePosition;
}
