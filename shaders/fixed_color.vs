#version 330 core
// One flat colour and no lighting. It draws the lights' markers.

layout (location = 0) in vec3 Position;  // object space

uniform mat4 MVP;  // object space to clip space

void main()
{
    gl_Position = MVP * vec4(Position, 1.0);
}
