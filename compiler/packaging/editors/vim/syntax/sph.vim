" Highlighting for the schemes and cases of sphc.
if exists('b:current_syntax')
  finish
endif

" These words are keywords by their place alone, and may also be names.
let s:statements = [
      \ 'scheme', 'case', 'use', 'param', 'const', 'default', 'operator', 'initial', 'field', 'kernel',
      \ 'integrate', 'timestep', 'shift', 'remesh', 'update', 'walls', 'wall', 'set', 'domain', 'fluid',
      \ 'exact', 'manufactured', 'until', 'monitor', 'probe',
      \ 'global', 'solve', 'require', 'step', 'advance', 'repeat', 'every', 'inlet', 'outlet', 'open',
      \ 'openings', 'body', 'solid', 'clamp', 'refine']
let s:clauses = [
      \ 'approximates', 'support', 'truncated', 'iterative', 'by', 'every', 'using', 'where', 'from', 'for',
      \ 'hollow', 'slip', 'velocity', 'moves', 'to', 'periodic', 'at', 'points', 'lattice', 'packed',
      \ 'extends', 'carried', 'tolerance', 'on', 'scale', 'rotate', 'locked', 'pressure', 'level', 'density',
      \ 'mass', 'centre', 'inertia', 'spin', 'hinge', 'axis', 'force', 'through', 'torque', 'restitution', 'friction']
let s:functions = [
      \ 'sum_j', 'sum_mirror', 'sum_all', 'mean_all', 'max_all', 'min_all', 'W_at', 'sqrt', 'cbrt', 'exp',
      \ 'log', 'log2', 'log10', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'erf',
      \ 'floor', 'ceil', 'round', 'abs', 'sign', 'atan2', 'pow', 'hypot', 'mod', 'min', 'max', 'dot',
      \ 'outer', 'trace', 'transpose', 'inv', 'det', 'solve', 'invertible', 'norm', 'cross', 'join',
      \ 'entry', 'slice', 'size', 'upper', 'monomials', 'identity', 'gradient', 'divergence', 'laplacian',
      \ 'exactly', 'mirrored', 'rate',
      \ 'max_j', 'min_j', 'eigenvalues', 'eigenvectors', 'noise', 'pair_noise', 'table', 'reaction', 'position', 'velocity',
      \ 'spin', 'orientation', 'nearest_image']

function! s:AnyOf(words) abort
  return '<%(' . join(a:words, '|') . ')>'
endfunction

syntax match sphOperator "[-+*/^<>=]\|[!:]="
syntax match sphCall "\<\h\w*\ze\s*("
execute 'syntax match sphBuiltin "\v' . s:AnyOf(s:functions) . '\ze\s*\("'
execute 'syntax match sphClause "\v%(^\s*|[[:alnum:]_.)\]\x22]\s+)@40<=' . s:AnyOf(s:clauses) . '%(\s*[=:*/^,)])@!"'
execute 'syntax match sphStatement "\v^\s*\zs' . s:AnyOf(s:statements) . '%(\s*%([=,)]|:\=))@!"'
syntax match sphRate "\v^\s*\zsd\w+\s*/\s*dt\ze\s*\+?\=%(\=)@!"
syntax match sphShape "\v%(:\s*)@40<=<%(scalar|vector|tensor)>"
syntax match sphNumber "\v%(<\d+\.?\d*|\.\d+)%([eE][-+]?\d+)?"
syntax match sphComponent "\.\a\w*"
syntax match sphUnit "\[[^]#]*\]"
syntax match sphString '"[^"]*"'
syntax match sphComment "#.*" contains=@Spell
syntax keyword sphConditional if then else
syntax keyword sphLogic and or not
syntax keyword sphKnown r x y z t dt dx h dim pi I domain_low domain_high r_ij dist_ij inv_dist_ij e_ij W_ij
syntax keyword sphKnown gradW_ij hessW_ij mirror wall_velocity wall_acceleration wall_slips particles_move id

highlight default link sphStatement Statement
highlight default link sphRate Statement
highlight default link sphClause Keyword
highlight default link sphConditional Conditional
highlight default link sphLogic Keyword
highlight default link sphOperator Operator
highlight default link sphBuiltin Function
highlight default link sphCall Function
highlight default link sphKnown Constant
highlight default link sphShape Type
highlight default link sphUnit Special
highlight default link sphNumber Number
highlight default link sphString String
highlight default link sphComment Comment

let b:current_syntax = 'sph'
