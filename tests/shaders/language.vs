#version 330 core
// With language.fs: the corners of GLSL 3.30 that lighting shaders seldom visit.
in vec3 Position, Normal;
in vec2 TexCoord;
uniform mat4 MVP;
out Surface { vec3 normal; vec2 uv; flat int id; } surface;
noperspective out vec3 onScreen;
flat out vec3 corner;
out mat2 turn;
out float bands[2];

void main()
{
    gl_Position = MVP * vec4(Position, 1);
    surface.normal = Normal;
    surface.uv = TexCoord;
    surface.id = gl_VertexID;
    onScreen = corner = Position;
    turn = mat2(Normal.xy, Position.zx);
    bands = float[](Position.x, Normal.y);
}
