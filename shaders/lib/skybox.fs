#version 330 core

in vec3 iDirectionWorld;

uniform samplerCube environmentMap;

out vec4 FragColor;

void main()
{
    FragColor = vec4(texture(environmentMap, iDirectionWorld).rgb, 1.0);
}
