#version 330 core
in vec3 n_eye;
uniform mat4 viewMatrix;
uniform vec3 dirLightDir;
uniform vec3 warmColor = vec3(0.95, 0.75, 0.25);
uniform vec3 coolColor = vec3(0.1, 0.15, 0.55);
out vec4 FragColor;
void main() {
    vec3 l_eye = -normalize((viewMatrix * vec4(dirLightDir, 0.0)).xyz);
    vec3 unit = normalize(n_eye);
    float k = (1.0 + dot(unit, l_eye)) * 0.5;
    FragColor.rgb = k * warmColor + (1.0 - k) * coolColor;
    FragColor.a = 1.0;
}
