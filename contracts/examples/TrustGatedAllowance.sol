// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IAgentTrustRegistry} from "../interfaces/IAgentTrustRegistry.sol";

/// @title Ether that an agent may spend for as long as it is trusted
/// @notice Anyone funds an allowance for an agent's wallet. A suspension, a demotion or a falling score stops the
/// spending with no action from the funder.
contract TrustGatedAllowance {
    struct Allowance {
        string agentDid;
        uint256 balance;
    }

    uint8 public constant MIN_SCORE = 60;
    IAgentTrustRegistry public immutable REGISTRY;

    // `isTrusted` speaks of a DID, not of the caller. The funder ties the two together by naming the spender.
    mapping(address funder => mapping(address spender => Allowance)) public allowances;
    /// @notice The generation of the agent's DID when it was last funded. After a reclaim the DID is somebody else's.
    mapping(address funder => mapping(address spender => uint32)) public generations;

    event Funded(address indexed funder, address indexed spender, string agentDid, uint256 amount);
    event Spent(address indexed funder, address indexed spender, address indexed payee, uint256 amount);
    event Withdrawn(address indexed funder, address indexed spender, uint256 amount);

    error AgentNotTrusted(string agentDid);
    error AllowanceExceeded(uint256 amount, uint256 balance);

    constructor(IAgentTrustRegistry registry) {
        REGISTRY = registry;
    }

    /// @notice Adds the sent ether to what `spender` may spend while `agentDid` is trusted.
    function fund(address spender, string calldata agentDid) external payable {
        Allowance storage allowance = allowances[msg.sender][spender];
        allowance.agentDid = agentDid;
        allowance.balance += msg.value;
        generations[msg.sender][spender] = REGISTRY.getAgentHolding(agentDid).generation;
        emit Funded(msg.sender, spender, agentDid, msg.value);
    }

    /// @notice Pays `payee` from the allowance that `funder` gave the caller.
    function spend(address funder, address payable payee, uint256 amount) external {
        Allowance storage allowance = allowances[funder][msg.sender];
        if (amount > allowance.balance) revert AllowanceExceeded(amount, allowance.balance);
        if (
            REGISTRY.getAgentHolding(allowance.agentDid).generation != generations[funder][msg.sender] ||
            !REGISTRY.isTrusted(allowance.agentDid, MIN_SCORE, IAgentTrustRegistry.AutonomyLevel.Junior)
        ) revert AgentNotTrusted(allowance.agentDid);
        allowance.balance -= amount;
        emit Spent(funder, msg.sender, payee, amount);
        Address.sendValue(payee, amount);
    }

    /// @notice Gives the caller back what is left of its allowance for `spender`.
    function withdraw(address spender) external {
        uint256 amount = allowances[msg.sender][spender].balance;
        delete allowances[msg.sender][spender];
        emit Withdrawn(msg.sender, spender, amount);
        Address.sendValue(payable(msg.sender), amount);
    }
}
