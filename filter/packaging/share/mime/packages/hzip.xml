<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-hzip">
    <comment>hzip compressed file</comment>
    <generic-icon name="package-x-generic"/>
    <glob pattern="*.hzip"/>
    <magic priority="60">
      <match type="string" offset="0" value="\x91HZP"/>
    </magic>
  </mime-type>
</mime-info>
