#version 330 core

layout (triangles) in;
layout (line_strip, max_vertices = 6) out;

in vec4 iTip[];
out float iAlong;  // 0 at the surface, 1 at the tip

void main()
{
    for (int corner = 0; corner < 3; corner++) {
        iAlong = 0.0;
        gl_Position = gl_in[corner].gl_Position;
        EmitVertex();
        iAlong = 1.0;
        gl_Position = iTip[corner];
        EmitVertex();
        EndPrimitive();
    }
}
