#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 worldMatrix, viewMatrix, projMatrix;
out VS_OUT {
    vec3 FragPos;
    vec3 Normal;
} vs_out;
void main()
{
    vs_out.FragPos = vec3(worldMatrix * vec4(Position, 1.0));
    vs_out.Normal = mat3(transpose(inverse(worldMatrix))) * Normal;
    gl_Position = projMatrix * viewMatrix * worldMatrix * vec4(Position, 1.0);
}
