#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
layout (location = 2) in vec2 TexCoord;
uniform mat4 MVP, worldMatrix;
out vec3 normal;
out vec2 coords;
void main() {
    normal = transpose(inverse(mat3(worldMatrix))) * Normal;
    coords = TexCoord;
    gl_Position = MVP * vec4(Position, 1.0);
}
