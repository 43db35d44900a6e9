#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, worldMatrix;
uniform mat3 worldNormalMatrix;
out vec3 wPos;
out vec3 wNormal;
void main() {
    wPos = (worldMatrix * vec4(Position, 1.0)).xyz;
    wNormal = worldNormalMatrix * Normal;
    gl_Position = MVP * vec4(Position, 1.0);
}
