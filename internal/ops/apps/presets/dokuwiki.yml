name: DokuWiki
sources:
  - https://sources.debian.org/src/dokuwiki/0.0.20220731.a-2/inc/auth.php/
  - https://sources.debian.org/src/dokuwiki/0.0.20220731.a-2/inc/init.php/
run: 2022-07-31a
paste_into: The end of local.php in DokuWiki's configuration folder
text: |
  $conf['useacl'] = 0;
  $_SERVER['REMOTE_USER'] = $_SERVER['HTTP_REMOTE_USER'] ?? '';
notes:
  - Everyone whom Latchkey lets in can read, edit and upload, under their own name. DokuWiki's access lists and admin pages are off.
  - Make sure that only the proxy can reach DokuWiki, as it asks for no password any more.
