autocmd BufRead,BufNewFile *.sph setfiletype sph
