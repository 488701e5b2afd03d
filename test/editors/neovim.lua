-- Does what a user would in the sample app, and prints what the editor showed as JSON.
local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 20), "timed out waiting for " .. what)
end

local function messages_of(buffer)
  return vim.tbl_map(function(diagnostic)
    return ("%d:%d %s"):format(diagnostic.lnum + 1, diagnostic.col + 1, diagnostic.message)
  end, vim.diagnostic.get(buffer))
end

local function session()
  local seen = {}
  vim.cmd.edit("app/models/order.rb")
  local order = vim.api.nvim_get_current_buf()
  wait_for("a diagnostic", function() return #messages_of(order) > 0 end)
  seen.opened = messages_of(order)

  vim.fn.search("ENV")
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.isPreferred end })
  wait_for("the fix", function() return #messages_of(order) == 0 end)

  vim.fn.search("state")
  vim.lsp.buf.rename("phase", { name = "rails-codemod" })
  wait_for("the rename", function() return vim.fn.search("phase", "nw") > 0 end)
  local held = vim.fn.bufadd("lib/report.rb")
  wait_for("the held place", function() return #messages_of(held) > 0 end)
  seen.held = messages_of(held)
  vim.cmd("silent wall")
  return seen
end

local is_done, result = pcall(session)
io.stdout:write(vim.json.encode(is_done and result or { error = result }))
vim.cmd("qall!")
