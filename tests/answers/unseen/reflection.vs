#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, modelViewMatrix;
uniform mat3 normalMatrix;
out vec3 toViewer, facing;
void main() {
    toViewer = -(modelViewMatrix * vec4(Position, 1.0)).xyz;
    facing = normalMatrix * Normal;
    gl_Position = MVP * vec4(Position, 1.0);
}
