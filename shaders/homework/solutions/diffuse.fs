#version 330 core
// A solution to the exercise `diffuse`.

in vec3 iLightingColor;

out vec4 FragColor;

void main()
{
    FragColor = vec4(iLightingColor, 1.0);
}
