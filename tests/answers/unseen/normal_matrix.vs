#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, worldMatrix, viewMatrix;
out vec3 iPosEye;
out vec3 iNormalEye;
void main() {
    mat3 rotation = mat3(viewMatrix);
    mat3 stretch = inverse(transpose(mat3(worldMatrix)));
    iNormalEye = normalize(rotation * stretch * Normal);
    vec4 placed = viewMatrix * worldMatrix * vec4(Position, 1.0);
    iPosEye = placed.xyz;
    gl_Position = MVP * vec4(Position, 1.0);
}
