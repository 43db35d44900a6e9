#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
layout (location = 2) in vec2 TexCoord;
layout (location = 3) in vec4 Tangent;
uniform mat4 MVP, worldMatrix;
uniform mat3 worldNormalMatrix;
out vec3 facing, across;
out float handedness;
out vec2 st;
void main() {
    facing = normalize(worldNormalMatrix * Normal);
    across = normalize((worldMatrix * vec4(Tangent.xyz, 0.0)).xyz);
    handedness = determinant(worldMatrix) < 0.0 ? -Tangent.w : Tangent.w;
    st = TexCoord;
    gl_Position = MVP * vec4(Position, 1.0);
}
