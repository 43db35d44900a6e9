#version 330 core

in float iAlong;

out vec4 FragColor;

void main()
{
    FragColor = vec4(mix(vec3(0.1, 0.4, 1.0), vec3(0.6, 1.0, 1.0), iAlong), 1.0);
}
