#version 330 core
in vec3 n_eye;
uniform mat4 viewMatrix;
uniform vec3 Kd, dirLightDir;
out vec4 FragColor;
void main() {
    vec3 l_eye = normalize(mat3(viewMatrix) * -dirLightDir);
    float level = dot(normalize(n_eye), l_eye);
    float band = 0.2;
    if (level > 0.5) band = 0.6;
    if (level > 0.95) band = 1.0;
    FragColor = vec4(band * Kd, 1.0);
}
