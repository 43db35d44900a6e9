#version 330 core
// One flat colour and no lighting. It draws the lights' markers.

uniform vec3 fillColor;

out vec4 FragColor;

void main()
{
    FragColor = vec4(fillColor, 1.0);
}
