" Comments, and :make to check the file and jump to its errors.
if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=:# commentstring=#\ %s suffixesadd=.sph
setlocal makeprg=sphc\ check\ %:S
setlocal errorformat=%f:%l:%c:\ %t%*[a-z]:\ %m

let b:undo_ftplugin = 'setlocal comments< commentstring< suffixesadd< makeprg< errorformat<'
