#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, worldMatrix, viewMatrix;
out vec3 iPosEye;
out vec3 iNormalEye;
void main() {
    vec4 vertex = vec4(Position, 1.0);
    gl_Position = MVP * vertex;
    iPosEye = (viewMatrix * (worldMatrix * vertex)).xyz;
    mat3 back = inverse(mat3(viewMatrix * worldMatrix));
    iNormalEye = Normal * back;
}
