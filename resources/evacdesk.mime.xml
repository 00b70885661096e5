<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-evacdesk-project">
    <comment>evacdesk project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="evacdesk"/>
    <glob pattern="*.evac"/>
  </mime-type>
</mime-info>
