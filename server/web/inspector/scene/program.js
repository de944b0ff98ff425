// A compiled pair of shaders.

const PREAMBLE = '#version 300 es\nprecision highp float;\nprecision highp int;\n';

export class Program {
  #gl;
  #program;
  /** @type {Map<string, {location: WebGLUniformLocation | null, type: number}>} */
  #uniforms = new Map();

  /** @param {WebGL2RenderingContext} gl @param {string[]} sources Vertex, then fragment. */
  constructor(gl, sources) {
    this.#gl = gl;
    const program = this.#program = gl.createProgram();
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type, i) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, PREAMBLE + sources[i]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return shader;
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      const logs = shaders.map((shader) => gl.getShaderInfoLog(shader));
      throw new Error([...logs, gl.getProgramInfoLog(program)].join('\n'));
    }
    for (let i = 0; i < gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS); i++) {
      const {name, type} = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(program, i));
      this.#uniforms.set(name, {location: gl.getUniformLocation(program, name), type});
    }
  }

  /** Makes it current, and sets those of `values` that it has. */
  use(/** @type {Record<string, number | number[]>} */ values) {
    const gl = this.#gl;
    gl.useProgram(this.#program);
    for (const [name, {location, type}] of this.#uniforms) {
      if (!(name in values)) continue;
      const numbers = [values[name]].flat();
      if (type === gl.FLOAT) gl.uniform1fv(location, numbers);
      else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, numbers);
      else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, numbers);
      else if (type === gl.FLOAT_VEC4) gl.uniform4fv(location, numbers);
      else if (type === gl.FLOAT_MAT3) gl.uniformMatrix3fv(location, false, numbers);
      else gl.uniform1iv(location, numbers);
    }
  }
}

/** Vertices on the graphics card. */
export class VertexBuffer {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Uint32Array | Float32Array} data
   * @param {number} stride In bytes.
   * @param {() => void} describe Sets the pointers of the attributes, and enables them.
   */
  constructor(gl, data, stride, describe) {
    this.gl = gl;
    this.bytes = data.byteLength;
    this.count = data.byteLength / stride;
    this.array = gl.createVertexArray();
    this.buffer = gl.createBuffer();
    gl.bindVertexArray(this.array);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer);
    gl.bufferData(gl.ARRAY_BUFFER, data, gl.STATIC_DRAW);
    describe();
  }

  drawTriangles() {
    this.gl.bindVertexArray(this.array);
    this.gl.drawArrays(this.gl.TRIANGLES, 0, this.count);
  }

  free() {
    this.gl.deleteVertexArray(this.array);
    this.gl.deleteBuffer(this.buffer);
  }
}
